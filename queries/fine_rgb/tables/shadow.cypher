// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine_rgb
// working: true
// method: odds $shadow_prior
// param shadow_prior = -1.93  log odds, before any test
// test dark: light < -2.91, spread 0.504, weight 1.34  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.319, spread 0.57, weight 0  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.0872, spread 0.471, weight 0.64  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.289, spread 0.445, weight 1.7  and than the block
// test darker_than_beside: light_lift < -0.131, spread 0.396, weight 0  and than its neighbours
// test blue: warmth_to_grey < -0.111, spread 0.137, weight 1.56  only the sky lights it
// test sharp: light_step > 0.264, spread 0.275, weight 0.97  its edge is sharp
// test no_canopy: leaf_lift < 0.0087, spread 0.157, weight 0.08  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0454, spread 0.0358, weight 1.27  it shows little detail
// test narrow: log_breadth < 2.97, spread 1.03, weight 1.3  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0713, spread 0.0336, weight 0.71  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.light_step AS light_step, r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
