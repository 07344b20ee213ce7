// class: bare
// Soil, sand and gravel. Its own evidence is weighed with its surroundings'.
// pack: fine_rgb
// order: 200
// method: odds $bare_second_prior
// param bare_second_prior = 0.25  log odds, before any test
// test own: evidence, weight 0.73  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 1.01  the sum of its own tests, where it is in shadow
// test beyond: beyond, weight 0.37  it is a shadow, and bare ground can be seen past its tip
// test casts_none: darkening < 0.126, spread 0.183, weight 0.52  it makes no shadow
// test sunlit: shadow < 0.067, spread 0.121, weight 0.53  it is no shadow, in which soil is seldom seen
// test no_roofs: roofs_nearby < 0.15 share, spread 0.0962, weight 0.23  no roofs are near
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.bare_evidence AS evidence,
  r.shadow_chance * r.bare_evidence AS shaded_evidence, r.shadow_chance * r.bare_beyond AS beyond,
  r.casts_dark AS darkening, r.shadow_chance AS shadow, r.roof_nearby AS roofs_nearby
