// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.04  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafy: leaf > 0.0189, spread 0.365, weight 0.39  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.0258, spread 0.326, weight 0.66  it is leafier than the scene's bare ground
// test green: green_to_grey > 0.00861, spread 0.109, weight 0.66  it is green, for this camera
// test yellow: warmth_to_grey > -0.0388, spread 0.146, weight 1.55  grass is yellower than a canopy
// test coloured: saturation > 0.255, spread 0.247, weight 0.29  it is not grey
// test lit: light > -2.75, spread 0.761, weight 0.45  no crown shades it
// test not_bright: light < -1.64, spread 0.77, weight 0.62  it is darker than soil and concrete
// test bright_plants: plant_light > -0.39, spread 0.333, weight 0.62  it is bright, for plants
// test smooth: roughness_to_usual < 1.07 times, spread 0.479, weight 1.2  it is smoother than a canopy
// test smooth_plants: plant_roughness < 0.051, spread 0.0384, weight 0.55  it is smooth, for plants
// test level: broad_roughness < 0.0448, spread 0.0305, weight 0.39  it has no patches of light and shade
// test pale_where_dry: spot_shading < 0.288, spread 0.486, weight 0.59  its paler parts are the less leafy
// test untangled: tangle < 0.695, spread 0.269, weight 0.36  no branches cross it
// test flat: crown_relief < 0.859, spread 0.334, weight 0.23  it is no high mound of leaf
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
