// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $trees_prior
// param trees_prior = 1.01  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.482, spread 0.31, weight 0.4  leaves hide the ground
// test leafier_than_grey: leaf_to_grey > 0.3, spread 0.253, weight 1.34  it is leafier than the scene's bare ground
// test lush: leaf_to_lush > -0.122, spread 0.203, weight 1.39  it is among the scene's leafiest ground
// test green: green_to_red > 0.18, spread 0.105, weight 1.18  it is greener than it is red
// test dark_plants: plant_light < -0.232, spread 0.369, weight 0.5  it is darker than grass is
// test rough: roughness_to_usual > 0.601 times, spread 0.579, weight 0.43  twigs and gaps make it rough
// test infrared_texture: nir_to_light_roughness > 1.02 times, spread 0.792, weight 0.48  it is rougher in the near infrared than in the visible
// test lit_alike: nir_shading > -0.0889, spread 0.483, weight 0.66  its texture is light and shade, alike in every band
// test lit_around: spot_shading > -0.674, spread 0.489, weight 0.13  so are those of the ground around it
// test round: squareness < 0.287 share, spread 0.106, weight 1.26  it has no right angles
// test round_around: spot_squareness < 0.249 share, spread 0.116, weight 0.37  nor has the ground around it
// test ragged: alignment < 0.337 share, spread 0.155, weight 0.64  its edges run every way
// test broken: yard_breadth < 8.65 m, spread 5.18, weight 0.33  nothing near it is of one colour for far
// test mound: crown_relief > -0.061, spread 0.367, weight 0.8  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0564, spread 0.187, weight 0.35  it is leafier than its neighbours
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - $lush_leaf AS leaf_to_lush, r.green_to_red AS green_to_red,
  r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.nir_roughness / (r.surface_roughness + $slope_floor) AS nir_to_light_roughness,
  r.nir_shading AS nir_shading, r.spot_shading AS spot_shading, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.edge_alignment AS alignment,
  r.yard_breadth_m AS yard_breadth, r.crown_relief AS crown_relief, r.leaf_lift AS leaf_lift
