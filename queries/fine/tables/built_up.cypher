// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine
// working: true
// method: odds $built_up_prior
// param built_up_prior = 0.56  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < 0.113, spread 0.323, weight 0.26  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.125, spread 0.181, weight 1.14  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < -0.0188, spread 0.244, weight 0.57  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.0268, spread 0.0387, weight 1.36  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0461, spread 0.091, weight 1.3  it is no redder than grey, as soil is
// test grey: off_grey < 0.18, spread 0.151, weight 0.34  it is grey, for this camera
// test colourless: saturation < 0.211, spread 0.135, weight 0.23  it has little colour
// test lit: light_to_usual > -0.118, spread 0.654, weight 1.62  it is no shadow or water
// test lit_for_yard: light_to_yard > -0.368, spread 0.454, weight 0.39  it is no darker than the ground around it
// test one_colour: leaf_roughness < 0.0251, spread 0.0262, weight 0.75  it is of one material
// test crisp: inner_roughness < 0.268 times, spread 0.124, weight 0  it is smooth within, and has a sharp edge
// test colour_edge: colour_step > 0.0454, spread 0.0865, weight 0.35  its colour is unlike its neighbours'
// test square: squareness > 0.151 share, spread 0.194, weight 0.3  its edges meet at right angles
// test square_around: spot_squareness > 0.156 share, spread 0.189, weight 0.35  so do those around it
// test square_block: block_squareness > 0.182 share, spread 0.137, weight 0.49  and those of the whole block
// test cornered: yard_corners > 0.00723, spread 0.00772, weight 0.84  there are corners around it
// test cornered_block: block_corners > 0.0084, spread 0.00649, weight 1.05  the block is full of corners
// test busy: block_mottle > 0.0434, spread 0.0277, weight 0.54  the block is full of small things
// test rectangular: rectangle_fit > 0.481 share, spread 0.27, weight 0.28  it fills a rectangle
// test narrow: yard_breadth < 7.89 m, spread 4.32, weight 0.55  it lies in no broad sheet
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
