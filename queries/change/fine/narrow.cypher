// class: unchanged
// What is no wider than a car is traffic, the edge of a shadow, or a wall seen from another side.
// dates: 2
// pack: fine, fine_rgb
// scheme: change_kind
// order: 427
// param change_min_width_m = 2.5
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.change_kind <> 'not_seen' AND r.change_width_m < $change_min_width_m * $metre
RETURN r.id AS id
