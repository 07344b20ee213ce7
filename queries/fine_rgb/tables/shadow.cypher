// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine_rgb
// working: true
// method: odds $shadow_prior
// param shadow_prior = -2.31  log odds, before any test
// test dark: light < -2.86, spread 0.554, weight 1.54  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.224, spread 0.49, weight 0.73  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.252, spread 0.48, weight 0.77  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.33, spread 0.544, weight 0.29  and than the block
// test darker_than_beside: light_lift < -0.124, spread 0.37, weight 0  and than its neighbours
// test blue: warmth_to_grey < -0.101, spread 0.13, weight 1.67  only the sky lights it
// test sharp: light_step > 0.206, spread 0.249, weight 0.89  its edge is sharp
// test no_canopy: leaf_lift < 0.0168, spread 0.154, weight 0.24  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0549, spread 0.0367, weight 1.05  it shows little detail
// test narrow: log_breadth < 3.08, spread 1.06, weight 1.29  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0691, spread 0.0338, weight 0.7  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.light_step AS light_step, r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
