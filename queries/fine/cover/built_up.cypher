// class: built_up
// Roofs and paving. Its own evidence is weighed with its surroundings'.
// pack: fine
// order: 200
// method: odds $built_up_second_prior
// param built_up_second_prior = 0.15  log odds, before any test
// test own: evidence, weight 0.55  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.38  the sum of its own tests, where it is in shadow
// test beside: beside, weight 1.24  the regions that are like it look like built-up ground
// test around: around, weight 0.53  the sunlit ground around it looks like built-up ground
// test nearby: nearby, weight 0.43  the block looks like built-up ground
// test beyond: beyond, weight 0.37  it is a shadow, and built-up ground can be seen past its tip
// test roof: roof_look > -2.85, spread 2.77, weight 0.31  it looks like a roof
// test roofs_beside: roofs_beside > 0.229 share, spread 0.288, weight 0.89  the regions that are like it look like roofs
// test casts: casting > -0.0695, spread 0.208, weight 0.35  it makes a shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.built_up_evidence AS evidence,
  r.shadow_chance * r.built_up_evidence AS shaded_evidence, r.built_up_beside AS beside,
  r.built_up_around AS around, r.built_up_nearby AS nearby,
  r.shadow_chance * r.built_up_beyond AS beyond, r.roof_look AS roof_look,
  r.roof_beside AS roofs_beside, r.casts_shadow AS casting
