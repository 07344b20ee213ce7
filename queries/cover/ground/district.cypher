// value: district_ndvi, district_nir, district_relief, district_shading, district_straightness
// Means over the district around the region: of its land's leaf, brightness and changes of
// lighting; and of shading and straight edges.
// pack: satellite
// working: true
// method: nearby $district_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_land THEN r.clear_ndvi END AS district_ndvi,
  CASE WHEN r.is_land THEN r.clear_nir END AS district_nir,
  CASE WHEN r.is_land OR r.is_snow THEN r.light_contrast END AS district_relief,
  r.shading AS district_shading, r.straightness AS district_straightness
