// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $trees_prior
// param trees_prior = -0.36  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test lush: leaf_to_lush > -0.364, spread 0.274, weight 1.41  it is among the scene's leafiest ground
// test dark: light < -2.53, spread 0.788, weight 0.53  a crown shades itself
// test rough: roughness_to_usual > 0.504 times, spread 0.622, weight 0.7  twigs and gaps make it rough
// test lit_leaves: leaf_shading > -0.272, spread 0.634, weight 0.23  its lit parts are the leafier, where grass is paler if it is dry
// test lit_around: spot_shading > -0.213, spread 0.502, weight 0.87  around it, the lit parts are the leafier
// test round: squareness < 0.307 share, spread 0.131, weight 0.86  it has no right angles
// test round_around: spot_squareness < 0.243 share, spread 0.127, weight 0.22  the ground around it has no right angles
// test ragged: alignment < 0.317 share, spread 0.153, weight 0.77  its edges run every way
// test broken: yard_breadth < 8.61 m, spread 6.6, weight 0.34  nothing near it is of one colour for far
// test leafier_than_beside: leaf_lift > -0.118, spread 0.2, weight 0.06  it is leafier than its neighbours
// test darker_than_plants: light_to_plants < 0.0945, spread 0.241, weight 0.72  it is darker than the scene's other plants
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index - $lush_leaf AS leaf_to_lush, r.log_light AS light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.leaf_shading AS leaf_shading, r.spot_shading AS spot_shading, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.edge_alignment AS alignment,
  r.yard_breadth_m AS yard_breadth, r.leaf_lift AS leaf_lift,
  r.plant_share * (r.log_light - $plant_light) AS light_to_plants
