// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = -0.68  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafy: leaf > 0.0295, spread 0.353, weight 0.13  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.0466, spread 0.353, weight 0.64  it is leafier than the scene's bare ground
// test green: green_to_grey > 0.007, spread 0.12, weight 0.48  it is green, for this camera
// test yellow: warmth_to_grey > -0.0761, spread 0.167, weight 1.07  grass is yellower than a canopy
// test coloured: saturation > 0.207, spread 0.239, weight 0.46  it is not grey
// test lit: light > -2.99, spread 0.819, weight 0.15  no crown shades it
// test not_bright: light < -1.81, spread 0.795, weight 0.7  it is darker than soil and concrete
// test bright_plants: plant_light > -0.322, spread 0.315, weight 0.37  it is bright, for plants
// test smooth: roughness_to_usual < 1.03 times, spread 0.473, weight 0.94  it is smoother than a canopy
// test smooth_plants: plant_roughness < 0.0472, spread 0.0401, weight 0.64  it is smooth, for plants
// test level: broad_roughness < 0.0492, spread 0.0301, weight 0.25  it has no patches of light and shade
// test pale_where_dry: spot_shading < 0.412, spread 0.493, weight 0.65  its paler parts are the less leafy
// test untangled: tangle < 0.531, spread 0.285, weight 0.1  no branches cross it
// test flat: crown_relief < 0.935, spread 0.334, weight 0.39  it is no high mound of leaf
// test brighter_than_plants: light_to_plants > -0.139, spread 0.226, weight 0.32  it is brighter than the scene's other plants
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.green_excess - $cast_green AS green_to_grey, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation, r.log_light AS light,
  r.plant_share * (r.log_light - $usual_light) AS plant_light,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.plant_share * r.surface_roughness AS plant_roughness, r.broad_roughness AS broad_roughness,
  r.spot_shading AS spot_shading, r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle,
  r.crown_relief AS crown_relief, r.plant_share * (r.log_light - $plant_light) AS light_to_plants
