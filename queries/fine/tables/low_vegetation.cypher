// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.43  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.191, spread 0.39, weight 0.18  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.234, spread 0.315, weight 1.49  it is leafier than the scene's bare ground
// test yellow: warmth_to_grey > -0.0743, spread 0.161, weight 0.43  grass is yellower than a canopy
// test coloured: saturation > 0.197, spread 0.188, weight 0.41  it is not grey
// test not_bright: light < -2.06, spread 0.589, weight 0.09  it is darker than soil and concrete
// test bright_in_all: all_light_to_usual > 0.18, spread 0.345, weight 0.73  it reflects much, with the near infrared
// test even: nir_roughness < 0.0353, spread 0.0398, weight 1.13  it is even in the near infrared
// test smooth: roughness_to_usual < 1.1 times, spread 0.555, weight 0.35  it is smoother than a canopy
// test unshaded: nir_shading < 0.0562, spread 0.463, weight 0.81  its texture is of leaf and soil, and not of light and shade
// test pale_where_dry: spot_shading < -0.293, spread 0.356, weight 0.15  its paler parts are the less leafy
// test broad_plants: plant_breadth > 0.282, spread 1.43, weight 0.53  it is a broad sheet of plants
// test long: log_run > 1.74, spread 1.13, weight 0.47  it keeps its colour for some way
// test flat: crown_relief < 1.03, spread 0.361, weight 0.72  it is no high mound of leaf
// test not_grey: off_grey > 0.119, spread 0.151, weight 0.83  it is not grey, for this camera
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation, r.log_light AS light,
  r.all_light - $usual_all_light AS all_light_to_usual, r.nir_roughness AS nir_roughness,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.nir_shading AS nir_shading, r.spot_shading AS spot_shading,
  r.plant_share * log(r.shortest_run_m) AS plant_breadth, log(r.longest_run_m) AS log_run,
  r.crown_relief AS crown_relief, r.off_grey AS off_grey
