// value: built_up_evidence
// The weight of a region's own evidence for roofs and paving, as log odds against the other
// classes.
// pack: fine_rgb
// working: true
// method: odds $built_up_prior
// param built_up_prior = -0.44  log odds, before any test
// param slope_floor = 0.005  so that ratios stay finite
// param edge_floor = 0.05  so that ratios stay finite
// test leafless: leaf < 0.112, spread 0.173, weight 0  it has no leaves
// test leafless_for_grey: leaf_to_grey < 0.0554, spread 0.163, weight 0.16  it has no more leaf than the scene's grey ground
// test barer_than_block: leaf_to_block < 0.077, spread 0.145, weight 1.18  it has less leaf than the ground around it
// test not_green: green_to_grey < -0.0197, spread 0.0526, weight 0.75  it has no peak in green, as soil and plants have
// test cool: warmth_to_grey < 0.025, spread 0.102, weight 0.88  it is no redder than grey, as soil is
// test grey: off_grey < 0.203, spread 0.158, weight 0.51  it is grey, for this camera
// test colourless: saturation < 0.264, spread 0.159, weight 0.67  it has little colour
// test lit: light_to_usual > -0.426, spread 0.453, weight 2.36  it is no shadow or water
// test one_colour: leaf_roughness < 0.0446, spread 0.0276, weight 0.08  it is of one material
// test plain: leaf_to_light_roughness < 0.762 times, spread 0.282, weight 0.74  it varies in light more than in colour
// test crisp: inner_roughness < 0.172 times, spread 0.107, weight 0.64  it is smooth within, and has a sharp edge
// test square: squareness > 0.104 share, spread 0.199, weight 0.15  its edges meet at right angles
// test square_around: spot_squareness > 0.126 share, spread 0.191, weight 0.42  so do those around it
// test square_yard: yard_squareness > 0.154 share, spread 0.165, weight 0.67  and those of the yards near it
// test square_block: block_squareness > 0.176 share, spread 0.14, weight 0.67  and those of the whole block
// test busy: block_mottle > 0.0278, spread 0.0265, weight 1.2  the block is full of small things
// test rectangular: rectangle_fit > 0.453 share, spread 0.217, weight 0.32  it fills a rectangle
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
