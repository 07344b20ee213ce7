// value: water_evidence
// The weight of a region's own evidence for open water, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $water_prior
// param water_prior = 3.63  log odds, before any test
// test dim: light_to_usual < -0.958, spread 0.638, weight 2.33  it is darker than the scene's land
// test far_from_white: light_to_brightest < -0.834, spread 0.726, weight 1.57  it is far darker than the scene's bright ground
// test darker_than_shore: light_to_block < 0.0671, spread 0.389, weight 0.31  it is darker than the ground around it
// test not_brown: green_to_red > -0.0612, spread 0.133, weight 0.75  soil and dry grass are redder
// test cool: warmth_to_grey < -0.244, spread 0.201, weight 0.77  it mirrors the sky
// test one_colour: leaf_roughness < 0.0165, spread 0.0104, weight 2.12  its colour hardly varies
// test calm: wide_mottle < 0.0115, spread 0.0162, weight 1.24  it has no patches of light and shade
// test broad: block_breadth > 6.87 m, spread 10.2, weight 2.01  it runs far in every direction, as a shadow does not
// test long: log_run > 3.65, spread 0.594, weight 0.52  it runs far in some direction
// test unbroken: run_cells > 25 cells, spread 47.8, weight 1.24  it is even over very many pixels, as a field seldom is
// test unploughed: yard_squareness < 0.227 share, spread 0.126, weight 0.28  it has no rows or corners
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light - $usual_light AS light_to_usual, r.log_light - $bright_light AS light_to_brightest,
  r.log_light - r.block_light AS light_to_block, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_roughness AS leaf_roughness,
  r.wide_mottle AS wide_mottle, r.block_breadth_m AS block_breadth, log(r.longest_run_m) AS log_run,
  r.longest_run_m / $cell_m AS run_cells, r.yard_squareness AS yard_squareness
