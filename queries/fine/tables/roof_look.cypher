// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -3.01  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 5.74, spread 1.67, weight 0.98  it is a large facet
// test even: log_run > 2.1, spread 0.833, weight 1.11  it keeps its colour for some way
// test bounded: log_run < 3.78, spread 0.685, weight 0.91  but not as far as a street does
// test bounded_around: spot_run < 35.5 m, spread 12.8, weight 0.68  nor does the ground around it
// test off_street: yard_run < 12.7 m, spread 7.66, weight 1.58  it does not lie in a street or a car park
// test stout: log_elongation < 1.62, spread 0.475, weight 1.06  it is no ribbon
// test broad: log_breadth > 0.775, spread 0.998, weight 0  it is wider than a path
// test rectangular: rectangle_fit > 0.611 share, spread 0.254, weight 0.52  it fills a rectangle
// test square: squareness > 0.42 share, spread 0.176, weight 1.01  its edges meet at right angles
// test square_around: spot_squareness > 0.0904 share, spread 0.151, weight 0.65  so do those around it
// test square_block: block_squareness > 0.359 share, spread 0.0851, weight 0.96  and those of the whole block
// test cornered: alignment < 0.527 share, spread 0.183, weight 0.52  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.433, spread 0.253, weight 0.32  no branches cross it
// test busy: yard_mottle > 0.0494, spread 0.0313, weight 0.07  small things lie around it
// test lit: light_to_usual > -0.14, spread 0.745, weight 0.82  it stands above the shadows
// test lit_for_beside: light_lift > -0.482, spread 0.332, weight 0.58  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.457, spread 0.186, weight 1.42  it has no leaves
// test barer_than_block: leaf_to_block < -0.0722, spread 0.238, weight 0.38  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.00196, spread 0.0422, weight 0.99  it has no peak in green
// test cool: warmth_to_grey < -0.0546, spread 0.131, weight 0.76  slate and metal are bluer than soil
// test no_pool: warmth > -0.131, spread 0.138, weight 0.38  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0639, spread 0.0306, weight 0.5  it is of one material
// test colour_edge: colour_step > 0.0697, spread 0.0988, weight 0.16  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > 0.933, spread 0.873, weight 1.02  in wide pixels a roof shows less of its shape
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
