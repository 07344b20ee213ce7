// feature: lake
// Standing water that is neither the sea nor part of a river, and is not just a shadow.
// min_area_m2: $lake_min_area_m2 * $metre ^ 2
// param lake_min_area_m2 = 10000
// param water_min_sure = 0.1  share of the water
MATCH (r:Region {scene: $scene})
WHERE r.waterway = 'lake' AND NOT r.is_inlet
WITH r.basin AS basin, collect(r) AS water,
  sum(CASE WHEN r.is_sure_cover THEN r.area_m2 ELSE 0.0 END) / sum(r.area_m2) AS sure_share
WHERE sure_share >= $water_min_sure
RETURN water
