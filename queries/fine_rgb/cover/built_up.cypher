// class: built_up
// Roofs and paving. Its own evidence is weighed with its surroundings'.
// pack: fine_rgb
// order: 200
// method: odds $built_up_second_prior
// param built_up_second_prior = -0.33  log odds, before any test
// test own: evidence, weight 0.59  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.19  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.32  the regions that are like it look like built-up ground
// test around: around, weight 0.54  the sunlit ground around it looks like built-up ground
// test beyond: beyond, weight 0.63  it is a shadow, and built-up ground can be seen past its tip
// test roof: roof_look > -2.8, spread 2.69, weight 0.22  it looks like a roof
// test roofs_beside: roofs_beside > 0.104 share, spread 0.255, weight 0.74  the regions that are like it look like roofs
// test roofs_around: roofs_around > 0.0267 share, spread 0.268, weight 0.48  roofs lie around it
// test town: roofs_nearby > 0.0634 share, spread 0.138, weight 0.19  roofs lie all over the block
// test casts: casting > -0.12, spread 0.114, weight 0.72  it makes a shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.built_up_evidence AS evidence,
  r.shadow_chance * r.built_up_evidence AS shaded_evidence, r.built_up_beside AS beside,
  r.built_up_around AS around, r.shadow_chance * r.built_up_beyond AS beyond,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.roof_nearby AS roofs_nearby, r.casts_shadow AS casting
