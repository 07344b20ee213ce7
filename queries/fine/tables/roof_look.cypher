// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -3.15  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 5.41, spread 1.4, weight 0.85  it is a large facet
// test even: log_run > 1.95, spread 0.836, weight 0.89  it keeps its colour for some way
// test bounded: log_run < 3.62, spread 0.835, weight 0.54  but not as far as a street does
// test bounded_around: spot_run < 39.4 m, spread 12.8, weight 0.81  nor does the ground around it
// test off_street: yard_run < 13.1 m, spread 8.55, weight 1.29  it does not lie in a street or a car park
// test stout: log_elongation < 1.57, spread 0.526, weight 0.91  it is no ribbon
// test broad: log_breadth > 0.889, spread 1.05, weight 0.24  it is wider than a path
// test rectangular: rectangle_fit > 0.489 share, spread 0.268, weight 0.47  it fills a rectangle
// test square: squareness > 0.471 share, spread 0.177, weight 0.94  its edges meet at right angles
// test square_around: spot_squareness > 0.117 share, spread 0.166, weight 0.58  so do those around it
// test square_block: block_squareness > 0.324 share, spread 0.113, weight 0.55  and those of the whole block
// test cornered: alignment < 0.578 share, spread 0.168, weight 0.59  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.424, spread 0.233, weight 0.15  no branches cross it
// test busy: yard_mottle > 0.0425, spread 0.0326, weight 0  small things lie around it
// test lit: light_to_usual > 0.0108, spread 0.738, weight 1.03  it stands above the shadows
// test lit_for_beside: light_lift > -0.461, spread 0.318, weight 0.45  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.443, spread 0.186, weight 1.42  it has no leaves
// test barer_than_block: leaf_to_block < -0.171, spread 0.253, weight 0.38  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.00516, spread 0.0363, weight 0.83  it has no peak in green
// test cool: warmth_to_grey < -0.00832, spread 0.114, weight 0.59  slate and metal are bluer than soil
// test no_pool: warmth > -0.0481, spread 0.157, weight 0  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0639, spread 0.0324, weight 0.39  it is of one material
// test colour_edge: colour_step > 0.105, spread 0.0908, weight 0.26  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > 0.706, spread 0.984, weight 0.88  in wide pixels a roof shows less of its shape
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
