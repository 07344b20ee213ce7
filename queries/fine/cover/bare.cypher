// class: bare
// Soil, sand and gravel. Its own evidence is weighed with its surroundings'.
// pack: fine
// order: 200
// method: odds $bare_second_prior
// param bare_second_prior = 0.44  log odds, before any test
// test own: evidence, weight 0.71  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.65  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.52  the regions that are like it look like bare ground
// test around: around, weight 0.41  the sunlit ground around it looks like bare ground
// test nearby: nearby, weight 0.57  the block looks like bare ground
// test beyond: beyond, weight 0.54  it is a shadow, and bare ground can be seen past its tip
// test casts_none: darkening < 0.16, spread 0.249, weight 0.32  it makes no shadow
// test sunlit: shadow < 0.00175, spread 0.0685, weight 0.43  it is no shadow, in which soil is seldom seen
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.bare_evidence AS evidence,
  r.shadow_chance * r.bare_evidence AS shaded_evidence, r.bare_beside AS beside,
  r.bare_around AS around, r.bare_nearby AS nearby, r.shadow_chance * r.bare_beyond AS beyond,
  r.casts_dark AS darkening, r.shadow_chance AS shadow
