// value: change_width_m
// How wide the ground is that looks otherwise than it did, taken together.
// dates: 2
// pack: fine, fine_rgb
// working: true
// method: width $widest_change_m * $metre
// order: 426
// param widest_change_m = 6
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.change_kind <> 'not_seen'
RETURN r.id AS id
