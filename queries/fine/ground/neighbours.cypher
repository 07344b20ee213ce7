// value: water_beside, trees_beside, low_vegetation_beside, bare_beside, built_up_beside, roof_beside, casting_beside
// How likely each class is along a region's border, and how surely shadows are cast there. A
// neighbour counts for less the more its colour differs, or if it is in shadow.
// pack: fine, fine_rgb
// working: true
// param alike_light = 0.4  the difference in log light at which a neighbour counts half
// param alike_colour = 0.06  the same in colour
// param shaded_doubt = 0.8
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WITH r.id AS id, n, t.border_m * (1.0 - $shaded_doubt * n.shadow_chance) / (1.0
  + ((r.log_light - n.log_light) / $alike_light) ^ 2 + ((r.red_to_blue - n.red_to_blue) ^ 2
    + ((r.leaf_index - n.leaf_index) / 2.0) ^ 2) / $alike_colour ^ 2) AS say
RETURN id,
  sum(say * n.water_chance) / sum(say) AS water_beside,
  sum(say * n.trees_chance) / sum(say) AS trees_beside,
  sum(say * n.low_vegetation_chance) / sum(say) AS low_vegetation_beside,
  sum(say * n.bare_chance) / sum(say) AS bare_beside,
  sum(say * n.built_up_chance) / sum(say) AS built_up_beside,
  sum(say * n.roof_chance) / sum(say) AS roof_beside,
  sum(say * n.casts_shadow) / sum(say) AS casting_beside
