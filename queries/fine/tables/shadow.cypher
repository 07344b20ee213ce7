// value: shadow_evidence
// The log odds that a region lies in a cast shadow.
// pack: fine
// working: true
// method: odds $shadow_prior
// param shadow_prior = 0.13  log odds, before any test
// test dark: light < -2.77, spread 0.417, weight 1.24  it gets no sun
// test dark_for_scene: all_light_to_usual < -0.553, spread 0.484, weight 1.78  it is darker than the scene's other ground, in every band
// test dark_for_yard: light_to_yard < -0.589, spread 0.393, weight 0.79  it is darker than the ground around it
// test dark_for_block: light_to_block < -0.479, spread 0.462, weight 1.23  and than the block
// test darker_than_beside: light_lift < -0.256, spread 0.443, weight 0.27  and than its neighbours
// test blue: warmth_to_grey < -0.079, spread 0.139, weight 1.19  only the sky lights it
// test no_canopy: leaf_lift < 0.142, spread 0.202, weight 0.31  it is no leafier than its neighbours, as a dark crown is
// test dull: leaf_roughness < 0.0793, spread 0.0355, weight 0  it shows little detail
// test narrow: log_breadth < 1.96, spread 1.2, weight 0  it is not broad, as dark water is
// test among_light: broad_roughness > 0.0799, spread 0.0252, weight 1.29  light and dark alternate around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.all_light - $usual_all_light AS all_light_to_usual,
  r.log_light - r.yard_light AS light_to_yard, r.log_light - r.block_light AS light_to_block,
  r.light_lift AS light_lift, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.leaf_lift AS leaf_lift, r.leaf_roughness AS leaf_roughness,
  log(r.shortest_run_m) AS log_breadth, r.broad_roughness AS broad_roughness
