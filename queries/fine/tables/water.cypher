// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $water_prior
// param water_prior = -0.14  log odds, before any test
// param dark_floor = 0.02  reflectance, so that noise in deep shadow is no colour
// test absorbing: nir < 0.107 reflectance, spread 0.0619, weight 0.68  water absorbs the near infrared
// test falling: ndwi > 0.16, spread 0.261, weight 1.1  it is brighter in green than in the near infrared
// test leafless: leaf < -0.0428, spread 0.329, weight 0.73  it has no leaves
// test dim: light_to_usual < -0.0523, spread 0.469, weight 0.63  it is darker than the scene's land
// test darker_than_shore: light_to_block < -0.0308, spread 0.256, weight 0.33  it is darker than the ground around it
// test not_brown: green_to_red > 0.0196, spread 0.0975, weight 1.32  soil and dry grass are redder
// test cool: warmth_to_grey < -0.054, spread 0.192, weight 0.36  it mirrors the sky
// test one_colour: leaf_roughness < 0.0139, spread 0.0137, weight 0.09  its colour hardly varies
// test smooth: near_mottle < 0.0121, spread 0.0142, weight 0.93  nothing stands on it
// test calm: wide_mottle < 0.0102, spread 0.0132, weight 0.75  it has no patches of light and shade
// test calm_around: yard_mottle < 0.0156, spread 0.0146, weight 0.95  what lies around it is even
// test gentle: light_step < 0.405, spread 0.219, weight 0.71  its neighbours are as bright as it is
// test broad: block_breadth > 15.9 m, spread 11.8, weight 1.65  it runs far in every direction, as a shadow does not
// test long: log_run > 3.93, spread 0.491, weight 0.26  it runs far in some direction
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.nir AS nir, (r.green - r.nir) / (abs(r.green) + abs(r.nir) + $dark_floor) AS ndwi,
  r.leaf_index AS leaf, r.log_light - $usual_light AS light_to_usual,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.near_mottle AS near_mottle, r.wide_mottle AS wide_mottle, r.yard_mottle AS yard_mottle,
  r.light_step AS light_step, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run
