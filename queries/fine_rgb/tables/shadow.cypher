// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine_rgb
// working: true
// method: odds $shadow_prior
// param shadow_prior = -1.77  log odds, before any test
// test dark: light < -2.92, spread 0.484, weight 1.35  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.305, spread 0.573, weight 0  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.0452, spread 0.465, weight 0.77  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.293, spread 0.451, weight 1.63  and than the block
// test darker_than_beside: light_lift < -0.134, spread 0.405, weight 0  and than its neighbours
// test blue: warmth_to_grey < -0.112, spread 0.144, weight 1.63  only the sky lights it
// test sharp: light_step > 0.251, spread 0.277, weight 0.92  its edge is sharp
// test no_canopy: leaf_lift < 0.018, spread 0.159, weight 0.05  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0475, spread 0.037, weight 1.28  it shows little detail
// test narrow: log_breadth < 2.99, spread 0.979, weight 1.33  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0793, spread 0.0313, weight 0.95  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.light_step AS light_step, r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
