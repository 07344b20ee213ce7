// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine
// working: true
// method: odds $shadow_prior
// param shadow_prior = 0.53  log odds, before any test
// test dark: light < -2.65, spread 0.467, weight 1  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.68, spread 0.431, weight 1.82  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.278, spread 0.507, weight 0.1  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.465, spread 0.452, weight 1.55  and than the block
// test darker_than_beside: light_lift < -0.209, spread 0.447, weight 0.02  and than its neighbours
// test blue: warmth_to_grey < -0.0547, spread 0.147, weight 1.15  only the sky lights it
// test no_canopy: leaf_lift < 0.124, spread 0.191, weight 0  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0904, spread 0.0339, weight 0.45  it shows little detail
// test narrow: log_breadth < 0.971, spread 1.09, weight 0.7  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0813, spread 0.0222, weight 1.74  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
