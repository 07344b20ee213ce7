// class: water
// Beside open water, surf and shoals are bright to the eye and a drowned shore is faintly green.
// Both are as dark in the short-wave infrared as only water is.
// pack: satellite
// order: 225
// param surf_max_swir1 = 0.12  reflectance
// param shore_max_swir1 = 0.06
// param shore_max_nir = 0.11
// param shallows_red_over_green = 1.1  the most
// param water_max_relief = 0.15  among steep slopes, shadow looks the same
// param surf_swir1_over_green = 0.8  the most
// param shallows_score = 60
MATCH (r:Region {scene: $scene})-[:TOUCHES]-(n:Region)
WHERE r.cover <> 'water' AND n.cover = 'water' AND NOT r.is_steep
  AND coalesce(r.district_relief, 0.0) < $water_max_relief
  AND r.clear_red < $shallows_red_over_green * r.clear_green
  AND ((r.swir1 < $surf_max_swir1 AND r.swir1 < $surf_swir1_over_green * r.clear_green)
    OR (r.swir1 < $shore_max_swir1 AND r.clear_nir < $shore_max_nir))
RETURN DISTINCT r.id AS id, $shallows_score AS score
