// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $trees_prior
// param trees_prior = 0.13  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.46, spread 0.319, weight 0.34  leaves hide the ground
// test leafier_than_grey: leaf_to_grey > 0.331, spread 0.262, weight 1.2  it is leafier than the scene's bare ground
// test lush: leaf_to_lush > -0.0891, spread 0.219, weight 1.54  it is among the scene's leafiest ground
// test green: green_to_red > 0.169, spread 0.0979, weight 0.93  it is greener than it is red
// test dark_plants: plant_light < -0.142, spread 0.383, weight 0.04  it is darker than grass is
// test rough: roughness_to_usual > 0.512 times, spread 0.658, weight 0.11  twigs and gaps make it rough
// test infrared_texture: nir_to_light_roughness > 1.04 times, spread 0.875, weight 0.36  it is rougher in the near infrared than in the visible
// test lit_alike: nir_shading > -0.0622, spread 0.43, weight 0.69  its texture is light and shade, alike in every band
// test lit_around: spot_shading > -0.64, spread 0.5, weight 0.44  around it, the lit parts are the leafier
// test round: squareness < 0.304 share, spread 0.125, weight 0.98  it has no right angles
// test round_around: spot_squareness < 0.255 share, spread 0.128, weight 0.45  the ground around it has no right angles
// test ragged: alignment < 0.34 share, spread 0.161, weight 0.87  its edges run every way
// test broken: yard_breadth < 10.5 m, spread 5.58, weight 0.43  nothing near it is of one colour for far
// test mound: crown_relief > 0.0273, spread 0.376, weight 0.62  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0103, spread 0.169, weight 0.75  it is leafier than its neighbours
// test darker_than_plants: light_to_plants < 0.0408, spread 0.286, weight 0.23  it is darker than the scene's other plants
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
