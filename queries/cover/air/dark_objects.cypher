// estimate: dark_green, dark_red
// The darkest ground reflects next to nothing, so most of what it shows is haze.
// pack: satellite, satellite_rgb
// method: quantile 0.005
MATCH (r:Region {scene: $scene})
RETURN r.green AS dark_green, r.red AS dark_red, r.area_m2 AS weight
