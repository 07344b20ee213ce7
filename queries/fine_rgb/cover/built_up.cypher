// class: built_up
// Roofs and paving. Its own evidence is weighed with its surroundings'.
// pack: fine_rgb
// order: 200
// method: odds $built_up_second_prior
// param built_up_second_prior = -0.28  log odds, before any test
// test own: evidence, weight 0.56  the sum of its own tests
// test beside: beside, weight 0.32  the regions that are like it look like built-up ground
// test around: around, weight 0.37  so does the sunlit ground around it
// test nearby: nearby, weight 0.16  so does the block
// test beyond: beyond, weight 0.38  it is a shadow, and built-up ground can be seen past its tip
// test roof: roof_look > -2.84, spread 2.92, weight 0.33  it looks like a roof
// test roofs_beside: roofs_beside > 0.0951 share, spread 0.252, weight 0.7  so do the regions that are like it
// test roofs_around: roofs_around > 0.0267 share, spread 0.277, weight 0.4  roofs lie around it
// test town: roofs_nearby > 0.0692 share, spread 0.141, weight 0.08  and all over the block
// test casts: casting > -0.068, spread 0.103, weight 0.61  it makes a shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.built_up_evidence AS evidence, r.built_up_beside AS beside, r.built_up_around AS around,
  r.built_up_nearby AS nearby, r.shadow_chance * r.built_up_beyond AS beyond,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.roof_nearby AS roofs_nearby, r.casts_shadow AS casting
