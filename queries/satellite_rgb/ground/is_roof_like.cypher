// cue: is_roof_like
// A small spot that is brighter in blue than its neighbours.
// pack: satellite_rgb
// working: true
// param roof_min_lift = 1.35  blue over the neighbours' blue
// param roof_max_pixels = 100
MATCH (r:Region {scene: $scene})
WHERE r.blue_lift > $roof_min_lift AND r.pixels <= $roof_max_pixels
RETURN r.id AS id
