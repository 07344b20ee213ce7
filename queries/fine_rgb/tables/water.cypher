// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $water_prior
// param water_prior = 2.96  log odds, before any test
// test dim: light_to_usual < -0.881, spread 0.614, weight 2.52  it is darker than the scene's land
// test far_from_white: light_to_brightest < -0.733, spread 0.732, weight 1.39  it is far darker than the scene's bright ground
// test darker_than_shore: light_to_block < 0.0537, spread 0.384, weight 0.43  it is darker than the ground around it
// test not_brown: green_to_red > -0.0346, spread 0.136, weight 0.92  soil and dry grass are redder
// test cool: warmth_to_grey < 0.0529, spread 0.283, weight 0.18  it mirrors the sky
// test one_colour: leaf_roughness < 0.0161, spread 0.0105, weight 2.14  its colour hardly varies
// test calm: wide_mottle < 0.0145, spread 0.0181, weight 1.25  it has no patches of light and shade
// test broad: block_breadth > 7.47 m, spread 11.7, weight 1.72  it runs far in every direction, as a shadow does not
// test long: log_run > 3.7, spread 0.622, weight 0.49  it runs far in some direction
// test unbroken: run_cells > 21.8 cells, spread 49.1, weight 1.04  it is even over very many pixels, as a field seldom is
// test unploughed: yard_squareness < 0.231 share, spread 0.123, weight 0.2  it has no rows or corners
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light - $usual_light AS light_to_usual, r.log_light - $bright_light AS light_to_brightest,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.wide_mottle AS wide_mottle, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run,
  r.longest_run_m / $cell_m AS run_cells, r.yard_squareness AS yard_squareness
