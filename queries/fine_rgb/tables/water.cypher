// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $water_prior
// param water_prior = 2.76  log odds, before any test
// test dim: light_to_usual < -0.877, spread 0.639, weight 2.35  it is darker than the scene's land
// test far_from_white: light_to_brightest < -0.863, spread 0.813, weight 1.43  it is far darker than the scene's bright ground
// test darker_than_shore: light_to_block < 0.0686, spread 0.431, weight 0.37  it is darker than the ground around it
// test not_brown: green_to_red > -0.0427, spread 0.13, weight 0.71  soil and dry grass are redder
// test cool: warmth_to_grey < -0.315, spread 0.164, weight 1.3  it mirrors the sky
// test one_colour: leaf_roughness < 0.0162, spread 0.0107, weight 2.29  its colour hardly varies
// test calm: wide_mottle < 0.0124, spread 0.0173, weight 1.29  it has no patches of light and shade
// test broad: block_breadth > 8.14 m, spread 10.3, weight 2.09  it runs far in every direction, as a shadow does not
// test long: log_run > 3.19, spread 0.849, weight 0.47  it runs far in some direction
// test unbroken: run_cells > 20.9 cells, spread 47.8, weight 0.9  it is even over very many pixels, as a field seldom is
// test unploughed: yard_squareness < 0.233 share, spread 0.118, weight 0.26  it has no rows or corners
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light - $usual_light AS light_to_usual, r.log_light - $bright_light AS light_to_brightest,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.wide_mottle AS wide_mottle, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run,
  r.longest_run_m / $cell_m AS run_cells, r.yard_squareness AS yard_squareness
