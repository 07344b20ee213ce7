// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -2.97  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test even: log_run > 2.06, spread 0.833, weight 0.99  it keeps its colour for some way
// test bounded: log_run < 3.59, spread 0.822, weight 0.53  it does not run as far as a street does
// test bounded_around: spot_run < 35.3 m, spread 14, weight 0.66  the ground around it does not run far
// test off_street: yard_run < 12.1 m, spread 9.03, weight 1.26  it does not lie in a street or a car park
// test stout: log_elongation < 1.55, spread 0.518, weight 1.02  it is no ribbon
// test broad: log_breadth > 1.32, spread 1.09, weight 0.65  it is wider than a path
// test rectangular: rectangle_fit > 0.509 share, spread 0.273, weight 0.32  it fills a rectangle
// test square: squareness > 0.131 share, spread 0.202, weight 0.37  its edges meet at right angles
// test square_around: spot_squareness > 0.393 share, spread 0.209, weight 0.87  the edges around it meet at right angles
// test square_block: block_squareness > 0.291 share, spread 0.132, weight 0.47  the whole block has right angles
// test untangled: tangle < 0.405, spread 0.232, weight 0.03  no branches cross it
// test busy: yard_mottle > 0.0472, spread 0.0341, weight 0.19  small things lie around it
// test lit: light_to_usual > -0.016, spread 0.727, weight 1.24  it stands above the shadows
// test leafless: leaf_to_grey < 0.353, spread 0.214, weight 1.2  it has no leaves
// test barer_than_block: leaf_to_block < -0.0389, spread 0.257, weight 0.11  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0055, spread 0.0485, weight 1.08  it has no peak in green
// test cool: warmth_to_grey < -0.0231, spread 0.129, weight 0.69  slate and metal are bluer than soil
// test no_pool: warmth > -0.125, spread 0.149, weight 0.3  it is not as blue as a pool or a shadow
// test colour_edge: colour_step > 0.0905, spread 0.0995, weight 0.29  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > 0.213, spread 1.15, weight 0.75  in wide pixels a roof shows less of its shape
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  log(r.longest_run_m) AS log_run, r.spot_run_m AS spot_run, r.yard_run_m AS yard_run,
  log(r.longest_run_m / r.shortest_run_m) AS log_elongation, log(r.shortest_run_m) AS log_breadth,
  r.rectangle_fit AS rectangle_fit, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.block_squareness AS block_squareness,
  r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle, r.yard_mottle AS yard_mottle,
  r.log_light - $usual_light AS light_to_usual, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.red_to_blue AS warmth,
  r.colour_step AS colour_step, log($cell_m) AS log_pixel
