// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine_rgb
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -4.3  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 4.94, spread 1.7, weight 0.86  it is a large facet
// test even: log_run > 1.94, spread 0.923, weight 0.61  it keeps its colour for some way
// test bounded: log_run < 3.71, spread 0.816, weight 1.03  but not as far as a street does
// test bounded_around: spot_run < 38.1 m, spread 16.1, weight 0.87  nor does the ground around it
// test off_street: yard_run < 14.2 m, spread 11.3, weight 1.19  it does not lie in a street or a car park
// test stout: log_elongation < 1.51, spread 0.585, weight 0.75  it is no ribbon
// test broad: log_breadth > 1.78, spread 1.13, weight 0.78  it is wider than a path
// test rectangular: rectangle_fit > 0.554 share, spread 0.246, weight 0.4  it fills a rectangle
// test square: squareness > 0.429 share, spread 0.16, weight 1.07  its edges meet at right angles
// test square_around: spot_squareness > 0.085 share, spread 0.137, weight 0.91  so do those around it
// test square_block: block_squareness > 0.261 share, spread 0.146, weight 1.09  and those of the whole block
// test cornered: alignment < 0.554 share, spread 0.177, weight 0.67  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.5, spread 0.303, weight 0.38  no branches cross it
// test busy: yard_mottle > 0.0641, spread 0.0322, weight 0.57  small things lie around it
// test lit: light_to_usual > -0.413, spread 0.638, weight 1.61  it stands above the shadows
// test lit_for_beside: light_lift > -0.28, spread 0.335, weight 0.34  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.114, spread 0.144, weight 0.49  it has no leaves
// test barer_than_block: leaf_to_block < -0.0786, spread 0.143, weight 1.04  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0381, spread 0.048, weight 0.49  it has no peak in green
// test cool: warmth_to_grey < -0.0137, spread 0.128, weight 0.73  slate and metal are bluer than soil
// test no_pool: warmth > -0.0749, spread 0.157, weight 0.13  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0437, spread 0.0336, weight 0.81  it is of one material
// test colour_edge: colour_step > 0.0726, spread 0.0982, weight 0.27  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > 0.0229, spread 1.23, weight 0.44  in wide pixels a roof shows less of its shape
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  log(r.area_m2) AS log_area, log(r.longest_run_m) AS log_run, r.spot_run_m AS spot_run,
  r.yard_run_m AS yard_run, log(r.longest_run_m / r.shortest_run_m) AS log_elongation,
  log(r.shortest_run_m) AS log_breadth, r.rectangle_fit AS rectangle_fit,
  r.edge_squareness AS squareness, r.spot_squareness AS spot_squareness,
  r.block_squareness AS block_squareness, r.edge_alignment AS alignment,
  r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle, r.yard_mottle AS yard_mottle,
  r.log_light - $usual_light AS light_to_usual, r.light_lift AS light_lift,
  r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index - r.block_leaf AS leaf_to_block,
  r.green_excess - $cast_green AS green_to_grey, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.red_to_blue AS warmth, r.leaf_roughness AS leaf_roughness, r.colour_step AS colour_step,
  log($cell_m) AS log_pixel
