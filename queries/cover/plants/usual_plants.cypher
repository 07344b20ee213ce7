// estimate: plant_green, plant_nir
// The median reflectance of the scene's vegetation, against which woods are dark and fields bright.
// pack: satellite
// method: quantile 0.5
// default: 0.065, 0.28
// param plant_ndvi = 0.35
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.clear_ndvi > $plant_ndvi
RETURN r.clear_green AS plant_green, r.clear_nir AS plant_nir, r.area_m2 AS weight
