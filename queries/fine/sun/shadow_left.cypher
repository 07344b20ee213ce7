// value: shadow_left
// The share of shadow in the ground just left of a region, in the image.
// pack: fine, fine_rgb
// working: true
// method: toward 270 $shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.shadow_chance AS value
