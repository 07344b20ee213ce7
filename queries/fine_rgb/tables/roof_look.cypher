// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine_rgb
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -4.39  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 5.06, spread 1.8, weight 0.87  it is a large facet
// test even: log_run > 1.99, spread 0.906, weight 0.67  it keeps its colour for some way
// test bounded: log_run < 3.69, spread 0.809, weight 1.02  but not as far as a street does
// test bounded_around: spot_run < 39.7 m, spread 16.4, weight 0.91  nor does the ground around it
// test off_street: yard_run < 13.9 m, spread 11.4, weight 1.08  it does not lie in a street or a car park
// test stout: log_elongation < 1.64, spread 0.527, weight 0.74  it is no ribbon
// test broad: log_breadth > 1.68, spread 1.15, weight 0.72  it is wider than a path
// test rectangular: rectangle_fit > 0.635 share, spread 0.236, weight 0.44  it fills a rectangle
// test square: squareness > 0.0783 share, spread 0.155, weight 0.75  its edges meet at right angles
// test square_around: spot_squareness > 0.403 share, spread 0.16, weight 1.14  so do those around it
// test square_block: block_squareness > 0.217 share, spread 0.162, weight 0.98  and those of the whole block
// test cornered: alignment < 0.533 share, spread 0.187, weight 0.65  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.484, spread 0.305, weight 0.44  no branches cross it
// test busy: yard_mottle > 0.0631, spread 0.0308, weight 0.65  small things lie around it
// test lit: light_to_usual > -0.371, spread 0.71, weight 1.53  it stands above the shadows
// test lit_for_beside: light_lift > -0.291, spread 0.348, weight 0.4  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.108, spread 0.148, weight 0.46  it has no leaves
// test barer_than_block: leaf_to_block < -0.0901, spread 0.141, weight 0.94  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.036, spread 0.0493, weight 0.46  it has no peak in green
// test cool: warmth_to_grey < -0.0262, spread 0.13, weight 0.79  slate and metal are bluer than soil
// test no_pool: warmth > -0.0895, spread 0.148, weight 0.27  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0487, spread 0.0337, weight 0.64  it is of one material
// test colour_edge: colour_step > 0.0593, spread 0.103, weight 0.11  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > -0.22, spread 1.24, weight 0.33  in wide pixels a roof shows less of its shape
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
