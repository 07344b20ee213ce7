// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $water_prior
// param water_prior = 0.71  log odds, before any test
// param dark_floor = 0.02  reflectance, so that noise in deep shadow is no colour
// test absorbing: nir < 0.127 reflectance, spread 0.0597, weight 0.82  water absorbs the near infrared
// test falling: ndwi > 0.148, spread 0.354, weight 0.88  it is brighter in green than in the near infrared
// test leafless: leaf < 0.0132, spread 0.418, weight 0.63  it has no leaves
// test dim: light_to_usual < -0.00345, spread 0.483, weight 0.5  it is darker than the scene's land
// test darker_than_shore: light_to_block < -0.0495, spread 0.292, weight 0.52  it is darker than the ground around it
// test not_brown: green_to_red > 0.0177, spread 0.105, weight 1.08  soil and dry grass are redder
// test cool: warmth_to_grey < -0.078, spread 0.186, weight 0.35  it mirrors the sky
// test one_colour: leaf_roughness < 0.0312, spread 0.0217, weight 0.29  its colour hardly varies
// test smooth: near_mottle < 0.0112, spread 0.0141, weight 0.77  nothing stands on it
// test calm: wide_mottle < 0.0106, spread 0.0138, weight 0.53  it has no patches of light and shade
// test calm_around: yard_mottle < 0.0163, spread 0.0144, weight 0.88  nor has what lies around it
// test gentle: light_step < 0.168, spread 0.117, weight 0.34  its neighbours are as bright as it is
// test broad: block_breadth > 14 m, spread 19.8, weight 1.56  it runs far in every direction, as a shadow does not
// test long: log_run > 3.62, spread 0.647, weight 0.34  it runs far in some direction
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.nir AS nir, (r.green - r.nir) / (abs(r.green) + abs(r.nir) + $dark_floor) AS ndwi,
  r.leaf_index AS leaf, r.log_light - $usual_light AS light_to_usual,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.near_mottle AS near_mottle, r.wide_mottle AS wide_mottle, r.yard_mottle AS yard_mottle,
  r.light_step AS light_step, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run
