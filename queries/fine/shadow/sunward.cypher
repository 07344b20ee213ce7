// value: shadow_sunward, light_sunward
// The shadow and the light on a region's sunny side. Open ground has as much shadow there as behind.
// pack: fine, fine_rgb
// working: true
// method: toward $sun_azimuth_deg $shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.shadow_chance AS shadow_sunward, r.all_light AS light_sunward
