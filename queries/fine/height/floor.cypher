// estimate: height_floor_m
// The height of the scene's lowest ground. It is about 0 if the layer is of heights above the ground.
// pack: fine, fine_rgb
// needs: height, height_min
// method: quantile 0.02
MATCH (r:Region {scene: $scene})
RETURN r.height_min AS value, r.area_m2 AS weight
