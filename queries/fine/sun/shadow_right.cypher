// value: shadow_right
// The share of shadow in the ground just right of a region, in the image.
// pack: fine, fine_rgb
// working: true
// method: toward 90 $shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.shadow_chance AS value
