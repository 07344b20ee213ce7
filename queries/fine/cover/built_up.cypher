// class: built_up
// Roofs and paving. Its own evidence is weighed with its surroundings'.
// pack: fine
// order: 200
// method: odds $built_up_second_prior
// param built_up_second_prior = 0.01  log odds, before any test
// test own: evidence, weight 0.57  the sum of its own tests
// test beside: beside, weight 1  the regions that are like it look like built-up ground
// test around: around, weight 0.53  so does the sunlit ground around it
// test nearby: nearby, weight 0.48  so does the block
// test beyond: beyond, weight 0.24  it is a shadow, and built-up ground can be seen past its tip
// test roof: roof_look > -2.65, spread 2.74, weight 0.42  it looks like a roof
// test roofs_beside: roofs_beside > 0.13 share, spread 0.272, weight 0.67  so do the regions that are like it
// test casts: casting > -0.0562, spread 0.178, weight 0.33  it makes a shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.built_up_evidence AS evidence, r.built_up_beside AS beside, r.built_up_around AS around,
  r.built_up_nearby AS nearby, r.shadow_chance * r.built_up_beyond AS beyond,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.casts_shadow AS casting
