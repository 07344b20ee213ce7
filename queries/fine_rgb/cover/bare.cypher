// class: bare
// Soil, sand and gravel. Its own evidence is weighed with its surroundings'.
// pack: fine_rgb
// order: 200
// method: odds $bare_second_prior
// param bare_second_prior = -0.09  log odds, before any test
// test own: evidence, weight 0.72  the sum of its own tests
// test beside: beside, weight 0.05  the regions that are like it look like bare ground
// test around: around, weight 0  so does the sunlit ground around it
// test nearby: nearby, weight 0  so does the block
// test beyond: beyond, weight 0.34  it is a shadow, and bare ground can be seen past its tip
// test level: darkening < 0.0959, spread 0.186, weight 0.46  it makes no shadow
// test sunlit: shadow < 0.0247, spread 0.0805, weight 0.17  it is no shadow, in which soil is seldom seen
// test no_roofs: roofs_nearby < 0.148 share, spread 0.0968, weight 0.36  no roofs are near
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.bare_evidence AS evidence, r.bare_beside AS beside, r.bare_around AS around,
  r.bare_nearby AS nearby, r.shadow_chance * r.bare_beyond AS beyond, r.casts_dark AS darkening,
  r.shadow_chance AS shadow, r.roof_nearby AS roofs_nearby
