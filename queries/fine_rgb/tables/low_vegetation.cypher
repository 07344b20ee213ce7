// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.04  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafy: leaf > 0.0364, spread 0.365, weight 0.39  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.0407, spread 0.329, weight 0.6  it is leafier than the scene's bare ground
// test green: green_to_grey > 0.0136, spread 0.11, weight 0.6  it is green, for this camera
// test yellow: warmth_to_grey > -0.0327, spread 0.147, weight 1.53  grass is yellower than a canopy
// test coloured: saturation > 0.256, spread 0.248, weight 0.31  it is not grey
// test lit: light > -2.73, spread 0.755, weight 0.47  no crown shades it
// test not_bright: light < -1.61, spread 0.763, weight 0.65  it is darker than soil and concrete
// test bright_plants: plant_light > -0.412, spread 0.332, weight 0.58  it is bright, for plants
// test smooth: roughness_to_usual < 1.11 times, spread 0.484, weight 1.23  it is smoother than a canopy
// test smooth_plants: plant_roughness < 0.0528, spread 0.0394, weight 0.49  it is smooth, for plants
// test level: broad_roughness < 0.0438, spread 0.0306, weight 0.41  it has no patches of light and shade
// test pale_where_dry: spot_shading < 0.292, spread 0.48, weight 0.55  its paler parts are the less leafy
// test untangled: tangle < 0.69, spread 0.272, weight 0.31  no branches cross it
// test flat: crown_relief < 0.883, spread 0.33, weight 0.28  it is no high mound of leaf
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.green_excess - $cast_green AS green_to_grey, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation, r.log_light AS light,
  r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.plant_share * r.surface_roughness AS plant_roughness, r.broad_roughness AS broad_roughness,
  r.spot_shading AS spot_shading, r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle,
  r.crown_relief AS crown_relief
