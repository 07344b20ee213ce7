// cue: lies_low
// Too low for a roof or a crown, by the layer of heights.
// pack: fine, fine_rgb
// needs: height
// param low_max_m = 1.2
MATCH (r:Region {scene: $scene})
WHERE $height_is_above_ground = 1.0 AND r.height < $low_max_m
RETURN r.id AS id
