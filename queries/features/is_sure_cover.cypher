// cue: is_sure_cover
// Water, town or wood by a margin that shadow, rock and crops seldom reach. A feature needs some
// such ground. What a rule of your own has decided is sure too.
// pack: satellite
// working: true
// needs: water_evidence, built_up_evidence, trees_evidence
// param calm_water_texture = 0.008  reflectance; but shadow is seldom this smooth
// param sure_water_evidence = 5  log odds
// param wild_water_texture = 0.012  the most in dry or snowy hills, which are full of shadows
// param sure_town_lead = 3  log odds over every other class of land
// param green_town_lead = 2  the same in green land, which has no rock to pass for a town
// param sure_wood_lead = 1
// param wild_max_leafy = 0.7  of the scene's land; in greener land the patches are fields and woods
// param cloud_edge_m = 300  shade under the edge of a cloud looks the same
MATCH (r:Region {scene: $scene})
WITH r, r.trees_evidence - $sure_wood_lead AS wood, r.built_up_evidence
    - CASE WHEN $leafy_ground < $wild_max_leafy THEN $sure_town_lead ELSE $green_town_lead END AS town,
  NOT coalesce(r.cloud_distance_m < $cloud_edge_m * $metre, false) AS clear
WHERE NOT r.cover_rule STARTS WITH 'cover/'
  OR (r.cover = 'water' AND r.is_open_water AND r.local_texture < $calm_water_texture)
  OR (r.cover = 'water' AND clear AND r.water_evidence > $sure_water_evidence
    AND (NOT r.is_wild OR r.local_texture < $wild_water_texture))
  OR (r.cover = 'built_up' AND clear AND NOT r.is_wild AND (r.is_paving
    OR (town > r.bare_evidence AND town > r.trees_evidence AND town > r.low_vegetation_evidence)))
  OR (r.cover = 'trees' AND wood > r.bare_evidence AND wood > r.low_vegetation_evidence
    AND wood > r.water_evidence)
RETURN r.id AS id
