// value: water_nearby, trees_nearby, low_vegetation_nearby, bare_nearby, built_up_nearby, roof_nearby
// How likely each class is within the block.
// pack: fine, fine_rgb
// working: true
// method: nearby $district_reach_m
// param district_reach_m = 30
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.water_chance AS water_nearby, r.trees_chance AS trees_nearby,
  r.low_vegetation_chance AS low_vegetation_nearby, r.bare_chance AS bare_nearby,
  r.built_up_chance AS built_up_nearby, r.roof_chance AS roof_nearby
