// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine_rgb
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -4.8  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test even: log_run > 1.88, spread 0.803, weight 1.17  it keeps its colour for some way
// test bounded: log_run < 3.57, spread 0.864, weight 0.65  it does not run as far as a street does
// test bounded_around: spot_run < 32.9 m, spread 16.8, weight 0.77  the ground around it does not run far
// test off_street: yard_run < 22.3 m, spread 16.9, weight 0.69  it does not lie in a street or a car park
// test stout: log_elongation < 1.5, spread 0.522, weight 0.95  it is no ribbon
// test broad: log_breadth > 1.41, spread 1.17, weight 0.84  it is wider than a path
// test rectangular: rectangle_fit > 0.499 share, spread 0.263, weight 0.32  it fills a rectangle
// test square: squareness > 0.181 share, spread 0.209, weight 0.72  its edges meet at right angles
// test square_around: spot_squareness > 0.159 share, spread 0.195, weight 0.52  the edges around it meet at right angles
// test square_block: block_squareness > 0.229 share, spread 0.15, weight 1.05  the whole block has right angles
// test untangled: tangle < 0.454, spread 0.278, weight 0.02  no branches cross it
// test busy: yard_mottle > 0.0621, spread 0.0362, weight 0.57  small things lie around it
// test lit: light_to_usual > -0.207, spread 0.665, weight 1.75  it stands above the shadows
// test leafless: leaf_to_grey < 0.0689, spread 0.156, weight 0.48  it has no leaves
// test barer_than_block: leaf_to_block < -0.0229, spread 0.169, weight 1.1  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0222, spread 0.0517, weight 0.43  it has no peak in green
// test cool: warmth_to_grey < -0.0184, spread 0.138, weight 0.63  slate and metal are bluer than soil
// test colour_edge: colour_step > 0.0566, spread 0.0996, weight 0.22  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > -0.354, spread 1.21, weight 0.35  in wide pixels a roof shows less of its shape
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  log(r.longest_run_m) AS log_run, r.spot_run_m AS spot_run, r.yard_run_m AS yard_run,
  log(r.longest_run_m / r.shortest_run_m) AS log_elongation, log(r.shortest_run_m) AS log_breadth,
  r.rectangle_fit AS rectangle_fit, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.block_squareness AS block_squareness,
  r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle, r.yard_mottle AS yard_mottle,
  r.log_light - $usual_light AS light_to_usual, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.colour_step AS colour_step,
  log($cell_m) AS log_pixel
