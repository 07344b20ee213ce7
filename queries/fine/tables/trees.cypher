// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $trees_prior
// param trees_prior = 0.89  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.445, spread 0.299, weight 0.15  leaves hide the ground
// test leafier_than_grey: leaf_to_grey > 0.301, spread 0.249, weight 1.36  it is leafier than the scene's bare ground
// test lush: leaf_to_lush > -0.171, spread 0.239, weight 1.09  it is among the scene's leafiest ground
// test green: green_to_red > 0.149, spread 0.102, weight 1.05  it is greener than it is red
// test dark_plants: plant_light < -0.155, spread 0.391, weight 0.12  it is darker than grass is
// test rough: roughness_to_usual > 0.57 times, spread 0.593, weight 0.33  twigs and gaps make it rough
// test infrared_texture: nir_to_light_roughness > 0.95 times, spread 0.826, weight 0.4  it is rougher in the near infrared than in the visible
// test lit_alike: nir_shading > -0.0875, spread 0.484, weight 0.65  its texture is light and shade, alike in every band
// test lit_around: spot_shading > -0.702, spread 0.485, weight 0.23  so are those of the ground around it
// test round: squareness < 0.277 share, spread 0.116, weight 0.96  it has no right angles
// test round_around: spot_squareness < 0.258 share, spread 0.121, weight 0.41  nor has the ground around it
// test ragged: alignment < 0.378 share, spread 0.164, weight 0.68  its edges run every way
// test broken: yard_breadth < 8.75 m, spread 4.66, weight 0.35  nothing near it is of one colour for far
// test mound: crown_relief > -0.072, spread 0.352, weight 0.81  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0513, spread 0.183, weight 0.46  it is leafier than its neighbours
// test darker_than_plants: light_to_plants < -0.00749, spread 0.282, weight 0.31  it is darker than the scene's other plants
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - $lush_leaf AS leaf_to_lush, r.green_to_red AS green_to_red,
  r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.nir_roughness / (r.surface_roughness + $slope_floor) AS nir_to_light_roughness,
  r.nir_shading AS nir_shading, r.spot_shading AS spot_shading, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.edge_alignment AS alignment,
  r.yard_breadth_m AS yard_breadth, r.crown_relief AS crown_relief, r.leaf_lift AS leaf_lift,
  r.plant_share * (r.log_light - $plant_light) AS light_to_plants
