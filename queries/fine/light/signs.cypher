// value: off_grey, plant_share
// How far a colour is from the picture's grey; and how surely it is that of plants, from 0 to 1.
// pack: fine, fine_rgb
// working: true
// param plant_leaf = 0.15  above the leaf index of grey
// param plant_leaf_spread = 0.05
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  abs(r.red_to_blue - $cast_warmth) + 2.0 * abs(r.green_excess - $cast_green) AS off_grey,
  1.0 / (1.0 + exp(($plant_leaf + $cast_leaf - r.leaf_index) / $plant_leaf_spread)) AS plant_share
