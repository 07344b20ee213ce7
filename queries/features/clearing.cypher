// feature: clearing
// An opening with deep woods all round it, unless it is farmed. A track may lead in.
// min_area_m2: $clearing_min_area_m2 * $metre ^ 2
// param clearing_min_area_m2 = 5000
// param clearing_max_area_m2 = 1000000
// param clearing_min_wooded = 0.85  share of its outline
// param clearing_min_inner_pct = 25  a road's verge has no inside
// param forest_min_width_m = 70
MATCH (r:Region {scene: $scene})
WHERE r.opening IS NOT NULL
WITH r.opening AS opening, collect(r.id) AS ids, sum(r.area_m2) AS area_m2,
  sum(r.area_m2 * r.inner_pct) / sum(r.area_m2) AS inside_pct,
  sum(CASE WHEN r.material = 'crop' THEN r.area_m2 ELSE 0.0 END) / $metre ^ 2 AS crop_m2,
  sum(CASE WHEN r.material = 'ploughed' THEN r.area_m2 ELSE 0.0 END) / $metre ^ 2 AS soil_m2,
  sum(r.perimeter_m) AS perimeters_m
WHERE area_m2 <= $clearing_max_area_m2 * $metre ^ 2 AND inside_pct >= $clearing_min_inner_pct
  AND (crop_m2 < $clearing_min_area_m2 OR soil_m2 < $clearing_min_area_m2)
UNWIND ids AS id
MATCH (patch:Patch)<-[:PART_OF]-(:Region {scene: $scene, id: id})-[t:TOUCHES]-(around:Region)
WITH opening, perimeters_m, collect(DISTINCT patch) AS patches,
  sum(CASE WHEN around.opening IS NOT NULL THEN t.border_m ELSE 0.0 END) AS within_m,
  sum(CASE WHEN around.wood_width_m >= $forest_min_width_m * $metre THEN t.border_m
    ELSE 0.0 END) AS wooded_m
WITH patches, wooded_m, perimeters_m - within_m AS outline_m
WHERE wooded_m >= $clearing_min_wooded * outline_m
RETURN patches AS opening
