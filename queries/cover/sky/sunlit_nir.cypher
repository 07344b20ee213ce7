// estimate: sunlit_nir
// The near-infrared reflectance of land in the sun.
// pack: satellite
// method: quantile 0.7
// default: 0.3
// param land_min_nir = 0.08  reflectance
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_cloud AND r.clear_nir > $land_min_nir
RETURN r.clear_nir AS value, r.area_m2 AS weight
