// value: roof_look
// The log odds that a region is a roof, from its own look. The shadow that it casts is added later.
// pack: fine_rgb
// working: true
// method: odds $roof_look_prior
// param roof_look_prior = -4.57  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test large: log_area > 4.97, spread 1.63, weight 0.81  it is a large facet
// test even: log_run > 1.89, spread 0.898, weight 0.75  it keeps its colour for some way
// test bounded: log_run < 3.66, spread 0.874, weight 0.85  but not as far as a street does
// test bounded_around: spot_run < 35.8 m, spread 17.1, weight 0.77  nor does the ground around it
// test off_street: yard_run < 18.8 m, spread 15.4, weight 0.78  it does not lie in a street or a car park
// test stout: log_elongation < 1.45, spread 0.553, weight 0.78  it is no ribbon
// test broad: log_breadth > 1.39, spread 1.17, weight 0.64  it is wider than a path
// test rectangular: rectangle_fit > 0.515 share, spread 0.238, weight 0.34  it fills a rectangle
// test square: squareness > 0.213 share, spread 0.221, weight 0.73  its edges meet at right angles
// test square_around: spot_squareness > 0.23 share, spread 0.217, weight 0.75  so do those around it
// test square_block: block_squareness > 0.211 share, spread 0.153, weight 1.15  and those of the whole block
// test cornered: alignment < 0.569 share, spread 0.174, weight 0.51  its edges run more than one way, as a kerb's do not
// test untangled: tangle < 0.471, spread 0.284, weight 0.02  no branches cross it
// test busy: yard_mottle > 0.0629, spread 0.0309, weight 0.6  small things lie around it
// test lit: light_to_usual > -0.245, spread 0.696, weight 1.56  it stands above the shadows
// test lit_for_beside: light_lift > -0.249, spread 0.309, weight 0.49  it is no darker than its neighbours
// test leafless: leaf_to_grey < 0.0359, spread 0.144, weight 0.42  it has no leaves
// test barer_than_block: leaf_to_block < -0.0467, spread 0.155, weight 1.14  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0142, spread 0.0477, weight 0.28  it has no peak in green
// test cool: warmth_to_grey < -0.0278, spread 0.123, weight 0.71  slate and metal are bluer than soil
// test no_pool: warmth > -0.0425, spread 0.166, weight 0  it is not as blue as a pool or a shadow
// test one_colour: leaf_roughness < 0.0427, spread 0.032, weight 0.75  it is of one material
// test colour_edge: colour_step > 0.0828, spread 0.0975, weight 0.31  its colour is unlike its neighbours'
// test wide_pixels: log_pixel > -0.412, spread 1.21, weight 0.34  in wide pixels a roof shows less of its shape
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
