// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine_rgb
// working: true
// method: odds $built_up_prior
// param built_up_prior = -0.73  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < -0.0411, spread 0.178, weight 0.75  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.0646, spread 0.17, weight 0.23  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < 0.0858, spread 0.13, weight 1.15  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0215, spread 0.0566, weight 0.23  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0292, spread 0.0945, weight 0.81  it is no redder than grey, as soil is
// test grey: off_grey < 0.215, spread 0.157, weight 0.53  it is grey, for this camera
// test colourless: saturation < 0.264, spread 0.181, weight 0.64  it has little colour
// test lit: light_to_usual > -0.414, spread 0.459, weight 2.34  it is no shadow or water
// test one_colour: leaf_roughness < 0.0428, spread 0.028, weight 0.17  it is of one material
// test plain: leaf_to_light_roughness < 0.752 times, spread 0.281, weight 0.91  it varies in light more than in colour
// test crisp: inner_roughness < 0.179 times, spread 0.116, weight 0.39  it is smooth within, and has a sharp edge
// test square: squareness > 0.07 share, spread 0.195, weight 0.34  its edges meet at right angles
// test square_around: spot_squareness > 0.0941 share, spread 0.189, weight 0.51  so do those around it
// test square_yard: yard_squareness > 0.124 share, spread 0.17, weight 0.61  and those of the yards near it
// test square_block: block_squareness > 0.128 share, spread 0.142, weight 0.57  and those of the whole block
// test busy: block_mottle > 0.021, spread 0.0294, weight 0.92  the block is full of small things
// test rectangular: rectangle_fit > 0.517 share, spread 0.219, weight 0.38  it fills a rectangle
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.leaf_index AS leaf, r.leaf_index - $cast_leaf AS leaf_to_grey,
  r.leaf_index - r.block_leaf AS leaf_to_block, r.green_excess - $cast_green AS green_to_grey,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.off_grey AS off_grey,
  abs(r.red_to_blue) + 2.0 * abs(r.green_excess) AS saturation,
  r.log_light - $usual_light AS light_to_usual, r.leaf_roughness AS leaf_roughness,
  r.leaf_roughness / (r.surface_roughness + $slope_floor) AS leaf_to_light_roughness,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.edge_squareness AS squareness, r.spot_squareness AS spot_squareness,
  r.yard_squareness AS yard_squareness, r.block_squareness AS block_squareness,
  r.block_mottle AS block_mottle, r.rectangle_fit AS rectangle_fit
