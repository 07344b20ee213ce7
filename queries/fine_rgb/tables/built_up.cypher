// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine_rgb
// working: true
// method: odds $built_up_prior
// param built_up_prior = -0.91  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < -0.0177, spread 0.175, weight 0.56  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.0582, spread 0.164, weight 0.2  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < 0.0821, spread 0.136, weight 1.23  it has less leaf than the ground around it
// test not_green: green_to_grey < 0.0194, spread 0.0548, weight 0.2  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.0219, spread 0.101, weight 0.73  it is no redder than grey, as soil is
// test grey: off_grey < 0.198, spread 0.159, weight 0.38  it is grey, for this camera
// test colourless: saturation < 0.285, spread 0.155, weight 0.8  it has little colour
// test lit: light_to_usual > -0.419, spread 0.466, weight 2.46  it is no shadow or water
// test one_colour: leaf_roughness < 0.0357, spread 0.0274, weight 0.31  it is of one material
// test plain: leaf_to_light_roughness < 0.771 times, spread 0.289, weight 0.82  it varies in light more than in colour
// test crisp: inner_roughness < 0.172 times, spread 0.106, weight 0.66  it is smooth within, and has a sharp edge
// test square: squareness > 0.083 share, spread 0.192, weight 0.33  its edges meet at right angles
// test square_around: spot_squareness > 0.104 share, spread 0.185, weight 0.53  so do those around it
// test square_yard: yard_squareness > 0.124 share, spread 0.161, weight 0.66  and those of the yards near it
// test square_block: block_squareness > 0.16 share, spread 0.138, weight 0.7  and those of the whole block
// test busy: block_mottle > 0.0291, spread 0.0287, weight 1.17  the block is full of small things
// test rectangular: rectangle_fit > 0.462 share, spread 0.218, weight 0.31  it fills a rectangle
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
