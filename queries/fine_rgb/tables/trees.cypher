// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $trees_prior
// param trees_prior = 0.14  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.0305, spread 0.367, weight 0  leaves hide the ground
// test lush: leaf_to_lush > -0.443, spread 0.239, weight 1.53  it is among the scene's leafiest ground
// test green: green_to_red > -0.031, spread 0.159, weight 0.09  it is greener than it is red
// test dark: light < -2.35, spread 0.773, weight 0.5  a crown shades itself
// test dark_plants: plant_light < 0.0641, spread 0.358, weight 0.52  it is darker than grass is
// test rough: roughness_to_usual > 0.384 times, spread 0.536, weight 0.78  twigs and gaps make it rough
// test lit_leaves: leaf_shading > -0.242, spread 0.631, weight 0.58  its lit parts are the leafier, where grass is paler if it is dry
// test lit_around: spot_shading > -0.207, spread 0.534, weight 0.79  so are those of the ground around it
// test round: squareness < 0.28 share, spread 0.11, weight 1.19  it has no right angles
// test round_around: spot_squareness < 0.207 share, spread 0.115, weight 0  nor has the ground around it
// test ragged: alignment < 0.307 share, spread 0.151, weight 0.64  its edges run every way
// test broken: yard_breadth < 7 m, spread 7.01, weight 0.39  nothing near it is of one colour for far
// test mound: crown_relief > 0.261, spread 0.343, weight 0  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0936, spread 0.194, weight 0  it is leafier than its neighbours
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $lush_leaf AS leaf_to_lush, r.green_to_red AS green_to_red,
  r.log_light AS light, r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.leaf_shading AS leaf_shading, r.spot_shading AS spot_shading, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.edge_alignment AS alignment,
  r.yard_breadth_m AS yard_breadth, r.crown_relief AS crown_relief, r.leaf_lift AS leaf_lift
