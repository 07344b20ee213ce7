// estimate: top_green, top_red
// The scene's brightest ground. In 8 bits, all that is brighter is cut to this.
// pack: satellite_rgb
// method: quantile 0.995
MATCH (r:Region {scene: $scene})
RETURN r.green AS top_green, r.red AS top_red, r.area_m2 AS weight
