// estimate: bright_warmth, bright_green, bright_leaf
// The colour of the brightest ground.
// pack: fine, fine_rgb
// method: quantile 0.4
// default: 0
MATCH (r:Region {scene: $scene})
WHERE r.log_light >= $bright_light
RETURN r.red_to_blue AS bright_warmth, r.green_excess AS bright_green, r.leaf_index AS bright_leaf,
  r.area_m2 AS weight
