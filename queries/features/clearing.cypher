// feature: clearing
// An opening with deep woods all round it, unless it is farmed. A track may lead in.
// min_area_m2: $clearing_min_area_m2 * $metre ^ 2
// param clearing_min_area_m2 = 5000
// param clearing_max_area_m2 = 1000000
// param clearing_min_wooded = 0.85  share of its outline
// param clearing_min_inner_pct = 25  a road's verge has no inside
// param forest_min_width_m = 70
MATCH (patch:Patch {scene: $scene})<-[:PART_OF]-(r:Region)-[t:TOUCHES]-(around:Region)
WHERE r.opening IS NOT NULL
WITH patch, r, sum(CASE WHEN around.opening IS NOT NULL THEN t.border_m ELSE 0.0 END) AS within,
  sum(CASE WHEN around.wood_width_m >= $forest_min_width_m * $metre THEN t.border_m
    ELSE 0.0 END) AS wooded
WITH r.opening AS opening, collect(DISTINCT patch) AS patches, sum(r.area_m2) AS area_m2,
  sum(wooded) AS wooded_m, sum(r.perimeter_m - within) AS outline_m,
  sum(r.area_m2 * r.inner_pct) / sum(r.area_m2) AS inside_pct,
  sum(CASE WHEN r.material = 'crop' THEN r.area_m2 ELSE 0.0 END) AS crop_m2,
  sum(CASE WHEN r.material = 'ploughed' THEN r.area_m2 ELSE 0.0 END) AS soil_m2
WHERE area_m2 <= $clearing_max_area_m2 * $metre ^ 2 AND wooded_m >= $clearing_min_wooded * outline_m
  AND inside_pct >= $clearing_min_inner_pct
  AND (crop_m2 < $clearing_min_area_m2 * $metre ^ 2 OR soil_m2 < $clearing_min_area_m2 * $metre ^ 2)
RETURN patches AS opening
