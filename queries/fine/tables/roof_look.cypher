// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -2.87  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 5.29, spread 1.52, weight 0.7  it is a large facet
// test even: log_run > 2.12, spread 0.836, weight 1.08  it keeps its colour for some way
// test bounded: log_run < 3.63, spread 0.805, weight 0.47  but not as far as a street does
// test bounded_around: spot_run < 35.6 m, spread 12.6, weight 0.77  nor does the ground around it
// test off_street: yard_run < 13.5 m, spread 8.04, weight 1.61  it does not lie in a street or a car park
// test stout: log_elongation < 1.61, spread 0.479, weight 1.06  it is no ribbon
// test broad: log_breadth > 0.763, spread 0.998, weight 0  it is wider than a path
// test rectangular: rectangle_fit > 0.569 share, spread 0.273, weight 0.51  it fills a rectangle
// test square: squareness > 0.424 share, spread 0.173, weight 1.03  its edges meet at right angles
// test square_around: spot_squareness > 0.0941 share, spread 0.153, weight 0.64  so do those around it
// test square_block: block_squareness > 0.362 share, spread 0.0812, weight 0.99  and those of the whole block
// test cornered: alignment < 0.535 share, spread 0.185, weight 0.56  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.446, spread 0.264, weight 0.37  no branches cross it
// test busy: yard_mottle > 0.0448, spread 0.033, weight 0  small things lie around it
// test lit: light_to_usual > -0.128, spread 0.725, weight 0.91  it stands above the shadows
// test lit_for_beside: light_lift > -0.462, spread 0.33, weight 0.46  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.466, spread 0.179, weight 1.5  it has no leaves
// test barer_than_block: leaf_to_block < -0.0714, spread 0.252, weight 0.34  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.00146, spread 0.0415, weight 1.01  it has no peak in green
// test cool: warmth_to_grey < -0.0503, spread 0.131, weight 0.76  slate and metal are bluer than soil
// test no_pool: warmth > -0.134, spread 0.137, weight 0.42  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0659, spread 0.0315, weight 0.43  it is of one material
// test colour_edge: colour_step > 0.0783, spread 0.0974, weight 0.2  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > 1.01, spread 0.761, weight 1.24  in wide pixels a roof shows less of its shape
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
