// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine_rgb
// working: true
// method: odds $built_up_prior
// param built_up_prior = -1.1  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < 0.02, spread 0.182, weight 0.39  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.0298, spread 0.177, weight 0.32  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < 0.0639, spread 0.17, weight 1.19  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.00666, spread 0.0594, weight 0.37  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.023, spread 0.105, weight 0.96  it is no redder than grey, as soil is
// test grey: off_grey < 0.186, spread 0.172, weight 0.56  it is grey, for this camera
// test colourless: saturation < 0.291, spread 0.166, weight 0.48  it has little colour
// test lit: light_to_usual > -0.391, spread 0.46, weight 2.29  it is no shadow or water
// test one_colour: leaf_roughness < 0.0478, spread 0.0284, weight 0.06  it is of one material
// test plain: leaf_to_light_roughness < 0.751 times, spread 0.297, weight 0.62  it varies in light more than in colour
// test crisp: inner_roughness < 0.175 times, spread 0.109, weight 0.65  it is smooth within, and has a sharp edge
// test square_around: spot_squareness > 0.135 share, spread 0.206, weight 0.4  the edges around it meet at right angles
// test square_yard: yard_squareness > 0.157 share, spread 0.174, weight 0.8  the yards near it have right angles
// test square_block: block_squareness > 0.184 share, spread 0.137, weight 0.87  the whole block has right angles
// test busy: block_mottle > 0.0288, spread 0.0288, weight 1  the block is full of small things
// test rectangular: rectangle_fit > 0.489 share, spread 0.232, weight 0.38  it fills a rectangle
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.off_grey AS off_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation,
  r.log_light - $usual_light AS light_to_usual, r.leaf_roughness AS leaf_roughness,
  r.leaf_roughness / (r.surface_roughness + $slope_floor) AS leaf_to_light_roughness,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.spot_squareness AS spot_squareness, r.yard_squareness AS yard_squareness,
  r.block_squareness AS block_squareness, r.block_mottle AS block_mottle,
  r.rectangle_fit AS rectangle_fit
