// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine
// working: true
// method: odds $built_up_prior
// param built_up_prior = 0.67  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < 0.122, spread 0.338, weight 0.21  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.111, spread 0.169, weight 1.22  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < -0.0393, spread 0.245, weight 0.59  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.0312, spread 0.0377, weight 1.35  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0429, spread 0.0889, weight 1.22  it is no redder than grey, as soil is
// test grey: off_grey < 0.137, spread 0.148, weight 0.62  it is grey, for this camera
// test colourless: saturation < 0.227, spread 0.141, weight 0.14  it has little colour
// test lit: light_to_usual > -0.085, spread 0.698, weight 1.75  it is no shadow or water
// test lit_for_yard: light_to_yard > -0.438, spread 0.436, weight 0.45  it is no darker than the ground around it
// test one_colour: leaf_roughness < 0.0236, spread 0.0248, weight 0.82  it is of one material
// test crisp: inner_roughness < 0.266 times, spread 0.123, weight 0  it is smooth within, and has a sharp edge
// test colour_edge: colour_step > 0.0567, spread 0.0857, weight 0.51  its colour is unlike its neighbours'
// test square: squareness > 0.133 share, spread 0.187, weight 0.43  its edges meet at right angles
// test square_around: spot_squareness > 0.137 share, spread 0.183, weight 0.45  so do those around it
// test square_block: block_squareness > 0.176 share, spread 0.137, weight 0.52  and those of the whole block
// test cornered: yard_corners > 0.00725, spread 0.00763, weight 0.84  there are corners around it
// test cornered_block: block_corners > 0.00803, spread 0.00637, weight 1.14  the block is full of corners
// test busy: block_mottle > 0.0474, spread 0.0295, weight 0.61  the block is full of small things
// test rectangular: rectangle_fit > 0.579 share, spread 0.253, weight 0.44  it fills a rectangle
// test narrow: yard_breadth < 7.83 m, spread 4.87, weight 0.6  it lies in no broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.off_grey AS off_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation,
  r.log_light - $usual_light AS light_to_usual, r.log_light - r.yard_light AS light_to_yard,
  r.leaf_roughness AS leaf_roughness,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.colour_step AS colour_step, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.block_squareness AS block_squareness,
  r.yard_squareness * r.yard_mottle AS yard_corners,
  r.block_squareness * r.block_mottle AS block_corners, r.block_mottle AS block_mottle,
  r.rectangle_fit AS rectangle_fit, r.yard_breadth_m AS yard_breadth
