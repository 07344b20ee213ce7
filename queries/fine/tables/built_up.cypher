// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine
// working: true
// method: odds $built_up_prior
// param built_up_prior = 0.7  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < 0.123, spread 0.336, weight 0.2  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.111, spread 0.171, weight 1.22  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < -0.027, spread 0.245, weight 0.65  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.0324, spread 0.0364, weight 1.43  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0484, spread 0.0919, weight 1.07  it is no redder than grey, as soil is
// test grey: off_grey < 0.132, spread 0.14, weight 0.79  it is grey, for this camera
// test colourless: saturation < 0.215, spread 0.14, weight 0.2  it has little colour
// test lit: light_to_usual > -0.0666, spread 0.697, weight 1.68  it is no shadow or water
// test lit_for_yard: light_to_yard > -0.401, spread 0.42, weight 0.53  it is no darker than the ground around it
// test one_colour: leaf_roughness < 0.0255, spread 0.0258, weight 0.83  it is of one material
// test crisp: inner_roughness < 0.234 times, spread 0.116, weight 0.16  it is smooth within, and has a sharp edge
// test colour_edge: colour_step > 0.0643, spread 0.085, weight 0.61  its colour is unlike its neighbours'
// test square: squareness > 0.135 share, spread 0.188, weight 0.36  its edges meet at right angles
// test square_around: spot_squareness > 0.138 share, spread 0.184, weight 0.44  so do those around it
// test square_block: block_squareness > 0.181 share, spread 0.137, weight 0.54  and those of the whole block
// test cornered: yard_corners > 0.00701, spread 0.00779, weight 0.82  there are corners around it
// test cornered_block: block_corners > 0.00783, spread 0.00635, weight 1.17  the block is full of corners
// test busy: block_mottle > 0.0484, spread 0.0303, weight 0.58  the block is full of small things
// test rectangular: rectangle_fit > 0.543 share, spread 0.253, weight 0.4  it fills a rectangle
// test narrow: yard_breadth < 7.76 m, spread 4.84, weight 0.59  it lies in no broad sheet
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
