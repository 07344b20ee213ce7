// cue: stands_tall
// Higher than a car or a hedge, by the layer of heights.
// pack: fine, fine_rgb
// needs: height
// param tall_min_m = 2
MATCH (r:Region {scene: $scene})
WHERE $height_is_above_ground = 1.0 AND r.height >= $tall_min_m
RETURN r.id AS id
