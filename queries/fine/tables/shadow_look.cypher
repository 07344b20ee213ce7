// value: shadow_look
// The log odds that a region lies in a cast shadow.
// pack: fine
// working: true
// method: odds $shadow_look_prior
// param shadow_look_prior = -0.33  log odds, before any test
// test dark: light < -2.67, spread 0.429, weight 1.18  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.556, spread 0.445, weight 1.47  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.598, spread 0.374, weight 1.08  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.388, spread 0.44, weight 1.35  it is darker than the block
// test blue: warmth_to_grey < -0.1, spread 0.157, weight 0.66  only the sky lights it
// test no_canopy: leaf_lift < 0.189, spread 0.172, weight 0.5  it is no leafier than its neighbours, as a dark crown is
// test narrow: log_breadth < 2.85, spread 1.16, weight 0.94  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0809, spread 0.0237, weight 1.55  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_lift AS leaf_lift,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
