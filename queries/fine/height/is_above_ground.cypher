// estimate: height_is_above_ground
// 1 if the layer of heights is used. One whose lowest ground is far from 0 is of elevations.
// pack: fine, fine_rgb
// param height_max_floor_m = 8
RETURN CASE WHEN abs($height_floor_m) <= $height_max_floor_m THEN 1.0 ELSE 0.0 END AS value
