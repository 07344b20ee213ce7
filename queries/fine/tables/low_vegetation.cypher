// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 1.01  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.193, spread 0.399, weight 0.13  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.322, spread 0.326, weight 1.61  it is leafier than the scene's bare ground
// test yellow: warmth_to_grey > -0.0292, spread 0.16, weight 0.63  grass is yellower than a canopy
// test coloured: saturation > 0.214, spread 0.171, weight 0.39  it is not grey
// test lit: light > -2.45, spread 0.496, weight 0.54  no crown shades it
// test not_bright: light < -1.77, spread 0.58, weight 0.59  it is darker than soil and concrete
// test bright_in_all: all_light_to_usual > 0.085, spread 0.308, weight 0.89  it reflects much, with the near infrared
// test even: nir_roughness < 0.0429, spread 0.0369, weight 1.05  it is even in the near infrared
// test smooth: roughness_to_usual < 1.31 times, spread 0.498, weight 0.58  it is smoother than a canopy
// test unshaded: nir_shading < 0.0688, spread 0.482, weight 0.92  its texture is of leaf and soil, and not of light and shade
// test pale_where_dry: spot_shading < -0.365, spread 0.31, weight 0.49  its paler parts are the less leafy
// test broad_plants: plant_breadth > 0.389, spread 1.35, weight 0.81  it is a broad sheet of plants
// test long: log_run > 1.88, spread 1.09, weight 0.67  it keeps its colour for some way
// test flat: crown_relief < 1.16, spread 0.347, weight 0.91  it is no high mound of leaf
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation, r.log_light AS light,
  r.all_light - $usual_all_light AS all_light_to_usual, r.nir_roughness AS nir_roughness,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.nir_shading AS nir_shading, r.spot_shading AS spot_shading,
  r.plant_share * log(r.shortest_run_m) AS plant_breadth, log(r.longest_run_m) AS log_run,
  r.crown_relief AS crown_relief
