// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $water_prior
// param water_prior = 0.8  log odds, before any test
// param dark_floor = 0.02  reflectance, so that noise in deep shadow is no colour
// test absorbing: nir < 0.133 reflectance, spread 0.0605, weight 0.97  water absorbs the near infrared
// test falling: ndwi > 0.162, spread 0.357, weight 0.9  it is brighter in green than in the near infrared
// test leafless: leaf < -0.00134, spread 0.423, weight 0.62  it has no leaves
// test dim: light_to_usual < 0.0234, spread 0.507, weight 0.41  it is darker than the scene's land
// test darker_than_shore: light_to_block < -0.0571, spread 0.297, weight 0.57  it is darker than the ground around it
// test not_brown: green_to_red > 0.0127, spread 0.102, weight 1.19  soil and dry grass are redder
// test cool: warmth_to_grey < -0.0735, spread 0.186, weight 0.37  it mirrors the sky
// test one_colour: leaf_roughness < 0.0322, spread 0.0208, weight 0.33  its colour hardly varies
// test smooth: near_mottle < 0.0113, spread 0.014, weight 0.81  nothing stands on it
// test calm: wide_mottle < 0.011, spread 0.0138, weight 0.62  it has no patches of light and shade
// test calm_around: yard_mottle < 0.017, spread 0.0151, weight 0.89  nor has what lies around it
// test gentle: light_step < 0.152, spread 0.117, weight 0.21  its neighbours are as bright as it is
// test broad: block_breadth > 13.1 m, spread 20.5, weight 1.48  it runs far in every direction, as a shadow does not
// test long: log_run > 3.63, spread 0.655, weight 0.16  it runs far in some direction
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.nir AS nir, (r.green - r.nir) / (abs(r.green) + abs(r.nir) + $dark_floor) AS ndwi,
  r.leaf_index AS leaf, r.log_light - $usual_light AS light_to_usual,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.near_mottle AS near_mottle, r.wide_mottle AS wide_mottle, r.yard_mottle AS yard_mottle,
  r.light_step AS light_step, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run
