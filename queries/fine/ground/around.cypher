// value: water_around, trees_around, low_vegetation_around, bare_around, built_up_around, roof_around
// How likely each class is on the sunlit ground within a few metres of a region.
// pack: fine, fine_rgb
// working: true
// method: nearby $around_reach_m
// param around_reach_m = 7
MATCH (r:Region {scene: $scene})
WHERE r.shadow_look < 0.0
RETURN r.id AS id, r.water_chance AS water_around, r.trees_chance AS trees_around,
  r.low_vegetation_chance AS low_vegetation_around, r.bare_chance AS bare_around,
  r.built_up_chance AS built_up_around, r.roof_chance AS roof_around
