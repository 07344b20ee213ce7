// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.93  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// test leafy: leaf > 0.196, spread 0.385, weight 0.23  it has leaves
// test leafier_than_grey: leaf_to_grey > 0.36, spread 0.331, weight 1.47  it is leafier than the scene's bare ground
// test yellow: warmth_to_grey > -0.0627, spread 0.165, weight 0.52  grass is yellower than a canopy
// test coloured: saturation > 0.212, spread 0.174, weight 0.41  it is not grey
// test lit: light > -2.49, spread 0.499, weight 0.41  no crown shades it
// test not_bright: light < -1.93, spread 0.584, weight 0.39  it is darker than soil and concrete
// test bright_in_all: all_light_to_usual > 0.121, spread 0.375, weight 0.69  it reflects much, with the near infrared
// test even: nir_roughness < 0.0444, spread 0.0392, weight 0.98  it is even in the near infrared
// test smooth: roughness_to_usual < 1.27 times, spread 0.52, weight 0.48  it is smoother than a canopy
// test unshaded: nir_shading < 0.0984, spread 0.482, weight 1.01  its texture is of leaf and soil, and not of light and shade
// test pale_where_dry: spot_shading < -0.369, spread 0.313, weight 0.48  its paler parts are the less leafy
// test broad_plants: plant_breadth > 0.434, spread 1.29, weight 1  it is a broad sheet of plants
// test long: log_run > 1.86, spread 1.03, weight 0.82  it keeps its colour for some way
// test flat: crown_relief < 1.13, spread 0.33, weight 0.85  it is no high mound of leaf
// test brighter_than_plants: light_to_plants > -0.152, spread 0.28, weight 0.51  it is brighter than the scene's other plants
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation, r.log_light AS light,
  r.all_light - $usual_all_light AS all_light_to_usual, r.nir_roughness AS nir_roughness,
  r.surface_roughness / ($usual_roughness + $slope_floor) AS roughness_to_usual,
  r.nir_shading AS nir_shading, r.spot_shading AS spot_shading,
  r.plant_share * log(r.shortest_run_m) AS plant_breadth, log(r.longest_run_m) AS log_run,
  r.crown_relief AS crown_relief, r.plant_share * (r.log_light - $plant_light) AS light_to_plants
