// value: wood_block
// Canopy that is wider than a hedge. A road through it does not make it two.
// working: true
// method: connected $forest_gap_m * $metre
// param forest_min_width_m = 70
// param forest_gap_m = 35
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'trees' AND r.wood_width_m >= $forest_min_width_m * $metre
RETURN r.id AS id
