// value: shadow_above
// The share of shadow in the ground just above a region, in the image.
// pack: fine, fine_rgb
// working: true
// method: toward 0 $shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.shadow_chance AS value
