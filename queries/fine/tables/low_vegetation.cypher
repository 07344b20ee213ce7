// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 1.01  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.179, spread 0.404, weight 0.19  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.312, spread 0.332, weight 1.59  it is leafier than the scene's bare ground
// test yellow: warmth_to_grey > -0.038, spread 0.161, weight 0.63  grass is yellower than a canopy
// test coloured: saturation > 0.205, spread 0.175, weight 0.38  it is not grey
// test lit: light > -2.43, spread 0.483, weight 0.57  no crown shades it
// test not_bright: light < -1.8, spread 0.582, weight 0.56  it is darker than soil and concrete
// test bright_in_all: all_light_to_usual > 0.0926, spread 0.313, weight 0.92  it reflects much, with the near infrared
// test even: nir_roughness < 0.0436, spread 0.0369, weight 1.02  it is even in the near infrared
// test smooth: roughness_to_usual < 1.31 times, spread 0.493, weight 0.63  it is smoother than a canopy
// test unshaded: nir_shading < 0.118, spread 0.485, weight 0.93  its texture is of leaf and soil, and not of light and shade
// test pale_where_dry: spot_shading < -0.373, spread 0.318, weight 0.48  its paler parts are the less leafy
// test broad_plants: plant_breadth > 0.447, spread 1.36, weight 0.85  it is a broad sheet of plants
// test long: log_run > 1.91, spread 1.08, weight 0.7  it keeps its colour for some way
// test flat: crown_relief < 1.14, spread 0.352, weight 0.83  it is no high mound of leaf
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
