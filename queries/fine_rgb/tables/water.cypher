// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $water_prior
// param water_prior = 3.43  log odds, before any test
// test dim: light_to_usual < -0.945, spread 0.636, weight 2.33  it is darker than the scene's land
// test far_from_white: light_to_brightest < -0.822, spread 0.707, weight 1.61  it is far darker than the scene's bright ground
// test darker_than_shore: light_to_block < 0.0507, spread 0.385, weight 0.34  it is darker than the ground around it
// test not_brown: green_to_red > -0.0603, spread 0.129, weight 0.87  soil and dry grass are redder
// test cool: warmth_to_grey < -0.245, spread 0.196, weight 0.79  it mirrors the sky
// test one_colour: leaf_roughness < 0.0174, spread 0.0105, weight 2.18  its colour hardly varies
// test calm: wide_mottle < 0.0111, spread 0.0159, weight 1.25  it has no patches of light and shade
// test broad: block_breadth > 6.77 m, spread 9.85, weight 2.03  it runs far in every direction, as a shadow does not
// test long: log_run > 3.71, spread 0.583, weight 0.47  it runs far in some direction
// test unbroken: run_cells > 26.7 cells, spread 50.3, weight 1.13  it is even over very many pixels, as a field seldom is
// test unploughed: yard_squareness < 0.222 share, spread 0.127, weight 0.24  it has no rows or corners
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light - $usual_light AS light_to_usual, r.log_light - $bright_light AS light_to_brightest,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.wide_mottle AS wide_mottle, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run,
  r.longest_run_m / $cell_m AS run_cells, r.yard_squareness AS yard_squareness
