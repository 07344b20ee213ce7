// value: light_step, light_lift, colour_step, leaf_lift
// How a region differs from its neighbours, by length of border: in light, either way and upward;
// in colour; and upward in leaf.
// pack: fine, fine_rgb
// working: true
// default: 0
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
RETURN r.id AS id, sum(t.border_m * abs(r.log_light - n.log_light)) / sum(t.border_m) AS light_step,
  sum(t.border_m * (r.all_light - n.all_light)) / sum(t.border_m) AS light_lift,
  sum(t.border_m * (abs(r.red_to_blue - n.red_to_blue) + abs(r.green_to_red - n.green_to_red)))
    / sum(t.border_m) AS colour_step,
  sum(t.border_m * (r.leaf_index - n.leaf_index)) / sum(t.border_m) AS leaf_lift
