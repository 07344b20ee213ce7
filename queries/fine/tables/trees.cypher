// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $trees_prior
// param trees_prior = 1.05  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.477, spread 0.311, weight 0.44  leaves hide the ground
// test leafier_than_grey: leaf_to_grey > 0.303, spread 0.236, weight 1.4  it is leafier than the scene's bare ground
// test lush: leaf_to_lush > -0.134, spread 0.2, weight 1.42  it is among the scene's leafiest ground
// test green: green_to_red > 0.171, spread 0.109, weight 1.15  it is greener than it is red
// test dark_plants: plant_light < -0.202, spread 0.373, weight 0.48  it is darker than grass is
// test rough: roughness_to_usual > 0.555 times, spread 0.566, weight 0.41  twigs and gaps make it rough
// test infrared_texture: nir_to_light_roughness > 1.13 times, spread 0.755, weight 0.54  it is rougher in the near infrared than in the visible
// test lit_alike: nir_shading > -0.0912, spread 0.482, weight 0.67  its texture is light and shade, alike in every band
// test lit_around: spot_shading > -0.665, spread 0.489, weight 0.12  so are those of the ground around it
// test round: squareness < 0.285 share, spread 0.103, weight 1.28  it has no right angles
// test round_around: spot_squareness < 0.247 share, spread 0.115, weight 0.33  nor has the ground around it
// test ragged: alignment < 0.316 share, spread 0.14, weight 0.68  its edges run every way
// test broken: yard_breadth < 8.65 m, spread 5.07, weight 0.3  nothing near it is of one colour for far
// test mound: crown_relief > -0.02, spread 0.381, weight 0.63  it lies on a mound of leaf
// test leafier_than_beside: leaf_lift > -0.0532, spread 0.191, weight 0.41  it is leafier than its neighbours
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
