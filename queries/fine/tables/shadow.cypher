// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine
// working: true
// method: odds $shadow_prior
// param shadow_prior = 0.66  log odds, before any test
// test dark: light < -2.59, spread 0.44, weight 1.1  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.672, spread 0.421, weight 1.82  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.229, spread 0.516, weight 0.07  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.493, spread 0.409, weight 1.57  and than the block
// test darker_than_beside: light_lift < -0.217, spread 0.465, weight 0  and than its neighbours
// test blue: warmth_to_grey < -0.0661, spread 0.15, weight 1.16  only the sky lights it
// test no_canopy: leaf_lift < 0.124, spread 0.193, weight 0  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0827, spread 0.035, weight 0.22  it shows little detail
// test narrow: log_breadth < 1.03, spread 1.07, weight 0.68  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0835, spread 0.0229, weight 1.75  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
