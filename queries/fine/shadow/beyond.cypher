// value: shadow_beyond, water_beyond, trees_beyond, low_vegetation_beyond, bare_beyond, built_up_beyond
// Farther from the sun: the share of shadow, and how likely each cover is on the sunlit ground. A
// shadow lies on the ground that goes on past its tip, and not on what makes it.
// pack: fine, fine_rgb
// working: true
// method: toward $shadow_azimuth_deg $long_shadow_reach
MATCH (r:Region {scene: $scene})
WITH r, CASE WHEN r.shadow_look < 0.0 THEN 1.0 END AS lit
RETURN r.id AS id, r.shadow_chance AS shadow_beyond, lit * r.water_chance AS water_beyond,
  lit * r.trees_chance AS trees_beyond, lit * r.low_vegetation_chance AS low_vegetation_beyond,
  lit * r.bare_chance AS bare_beyond, lit * r.built_up_chance AS built_up_beyond
