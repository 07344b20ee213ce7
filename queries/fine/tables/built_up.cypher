// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine
// working: true
// method: odds $built_up_prior
// param built_up_prior = -0.02  log odds, before any test
// test leafless: leaf < 0.126, spread 0.321, weight 0.3  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.151, spread 0.205, weight 1.04  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < -0.0805, spread 0.266, weight 0.98  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.0307, spread 0.0417, weight 1.3  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0435, spread 0.0953, weight 1.17  it is no redder than grey, as soil is
// test colourless: saturation < 0.213, spread 0.146, weight 0.25  it has little colour
// test lit: light_to_usual > -0.134, spread 0.649, weight 1.51  it is no shadow or water
// test lit_for_yard: light_to_yard > -0.372, spread 0.512, weight 0.28  it is no darker than the ground around it
// test one_colour: leaf_roughness < 0.0292, spread 0.029, weight 0.64  it is of one material
// test colour_edge: colour_step > 0.0509, spread 0.0908, weight 0.39  its colour is unlike its neighbours'
// test square: squareness > 0.16 share, spread 0.216, weight 0.17  its edges meet at right angles
// test square_around: spot_squareness > 0.16 share, spread 0.208, weight 0.47  the edges around it meet at right angles
// test square_block: block_squareness > 0.232 share, spread 0.137, weight 1.04  the whole block has right angles
// test cornered: yard_corners > 0.00705, spread 0.0081, weight 0.82  there are corners around it
// test cornered_block: block_corners > 0.0083, spread 0.00792, weight 0.71  the block is full of corners
// test busy: block_mottle > 0.0476, spread 0.0299, weight 0.37  the block is full of small things
// test rectangular: rectangle_fit > 0.587 share, spread 0.291, weight 0.45  it fills a rectangle
// test narrow: yard_breadth < 8.86 m, spread 5.23, weight 0.54  it lies in no broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation,
  r.log_light - $usual_light AS light_to_usual, r.log_light - r.yard_light AS light_to_yard,
  r.leaf_roughness AS leaf_roughness, r.colour_step AS colour_step, r.edge_squareness AS squareness,
  r.spot_squareness AS spot_squareness, r.block_squareness AS block_squareness,
  r.yard_squareness * r.yard_mottle AS yard_corners,
  r.block_squareness * r.block_mottle AS block_corners, r.block_mottle AS block_mottle,
  r.rectangle_fit AS rectangle_fit, r.yard_breadth_m AS yard_breadth
