// value: shadow_behind, light_behind
// The shadow and the light at a region's foot, on the side away from the sun.
// pack: fine, fine_rgb
// working: true
// method: toward $shadow_azimuth_deg $shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.shadow_chance AS shadow_behind, r.all_light AS light_behind
