// estimate: lush_greenness
// The greenness of the scene's lush vegetation, which depends on season and sensor.
// pack: satellite
// method: quantile 0.8
// default: 0.5
// param plant_ndvi = 0.35
MATCH (r:Region {scene: $scene})
WHERE r.clear_ndvi > $plant_ndvi AND NOT r.is_cloud
RETURN r.greenness AS value, r.area_m2 AS weight
