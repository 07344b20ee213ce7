// value: shadow_look
// The log odds that a region lies in a cast shadow.
// pack: fine_rgb
// working: true
// method: odds $shadow_look_prior
// param shadow_look_prior = -2.06  log odds, before any test
// test dark: light < -2.8, spread 0.572, weight 1.41  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.25, spread 0.517, weight 0.61  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.406, spread 0.441, weight 0.93  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.248, spread 0.524, weight 0.52  it is darker than the block
// test blue: warmth_to_grey < -0.071, spread 0.162, weight 1.49  only the sky lights it
// test sharp: light_step > 0.175, spread 0.259, weight 0.64  its edge is sharp
// test no_canopy: leaf_lift < 0.0561, spread 0.15, weight 0.38  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0558, spread 0.0362, weight 0.8  it shows little detail
// test narrow: log_breadth < 3.06, spread 1.05, weight 1.42  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0764, spread 0.0292, weight 0.96  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.light_step AS light_step,
  r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
