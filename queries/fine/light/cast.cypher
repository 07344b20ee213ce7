// estimate: cast_warmth, cast_green, cast_leaf
// The colour of the brightest ground, which is mostly white or grey: the picture's cast.
// pack: fine, fine_rgb
// method: quantile 0.4
MATCH (r:Region {scene: $scene})
WHERE r.log_light >= $bright_light
RETURN r.red_to_blue AS cast_warmth, r.green_excess AS cast_green, r.leaf_index AS cast_leaf,
  r.area_m2 AS weight
