// class: water
// Lakes, rivers and the sea. Its own evidence is weighed with its surroundings'.
// pack: fine
// order: 200
// method: odds $water_second_prior
// param water_second_prior = -0.47  log odds, before any test
// test own: evidence, weight 1.15  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.65  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.43  the regions that are like it look like water
// test around: around, weight 0.45  the sunlit ground around it looks like water
// test nearby: nearby, weight 0.52  the block looks like water
// test beyond: beyond, weight 0.41  it is a shadow, and water can be seen past its tip
// test no_roofs: roofs_nearby < 0.139 share, spread 0.0928, weight 0.46  no roofs are near, whose shadow it might be
// test unmade: made_shadow < 0.0729, spread 0.0636, weight 0.29  it is no shadow with a tree or a roof on its sunny side
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_steep
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.water_evidence AS evidence,
  r.shadow_chance * r.water_evidence AS shaded_evidence, r.water_beside AS beside,
  r.water_around AS around, r.water_nearby AS nearby, r.shadow_chance * r.water_beyond AS beyond,
  r.roof_nearby AS roofs_nearby, r.shadow_chance * r.maker_sunward AS made_shadow
