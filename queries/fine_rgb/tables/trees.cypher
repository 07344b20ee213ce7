// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $trees_prior
// param trees_prior = 0.49  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.0365, spread 0.356, weight 0  leaves hide the ground
// test lush: leaf_to_lush > -0.391, spread 0.249, weight 1.45  it is among the scene's leafiest ground
// test green: green_to_red > -0.0218, spread 0.156, weight 0.19  it is greener than it is red
// test dark: light < -2.39, spread 0.756, weight 0.52  a crown shades itself
// test dark_plants: plant_light < 0.015, spread 0.346, weight 0  it is darker than grass is
// test rough: roughness_to_usual > 0.445 times, spread 0.533, weight 1.01  twigs and gaps make it rough
// test lit_leaves: leaf_shading > -0.26, spread 0.628, weight 0.47  its lit parts are the leafier, where grass is paler if it is dry
// test lit_around: spot_shading > -0.255, spread 0.514, weight 0.76  so are those of the ground around it
// test round: squareness < 0.273 share, spread 0.131, weight 0.8  it has no right angles
// test round_around: spot_squareness < 0.254 share, spread 0.125, weight 0.3  nor has the ground around it
// test ragged: alignment < 0.319 share, spread 0.152, weight 0.72  its edges run every way
// test broken: yard_breadth < 7.64 m, spread 6.31, weight 0.52  nothing near it is of one colour for far
// test mound: crown_relief > 0.259, spread 0.33, weight 0  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0962, spread 0.194, weight 0  it is leafier than its neighbours
// test darker_than_plants: light_to_plants < 0.0699, spread 0.246, weight 0.84  it is darker than the scene's other plants
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $lush_leaf AS leaf_to_lush, r.green_to_red AS green_to_red,
  r.log_light AS light, r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.leaf_shading AS leaf_shading, r.spot_shading AS spot_shading, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.edge_alignment AS alignment,
  r.yard_breadth_m AS yard_breadth, r.crown_relief AS crown_relief, r.leaf_lift AS leaf_lift,
  r.plant_share * (r.log_light - $plant_light) AS light_to_plants
