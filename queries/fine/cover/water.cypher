// class: water
// Lakes, rivers and the sea. Its own evidence is weighed with its surroundings'.
// pack: fine
// order: 200
// method: odds $water_second_prior
// param water_second_prior = -0.71  log odds, before any test
// test own: evidence, weight 0.93  the sum of its own tests
// test beside: beside, weight 0.49  the regions that are like it look like water
// test around: around, weight 0.48  so does the sunlit ground around it
// test nearby: nearby, weight 0.45  so does the block
// test beyond: beyond, weight 0.4  it is a shadow, and water can be seen past its tip
// test no_roofs: roofs_nearby < 0.254 share, spread 0.136, weight 0.42  no roofs are near, whose shadow it might be
// test unmade: made_shadow < 0.141, spread 0.088, weight 0.28  it is no shadow with a tree or a roof on its sunny side
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_steep
RETURN r.id AS id,
  r.water_evidence AS evidence, r.water_beside AS beside, r.water_around AS around,
  r.water_nearby AS nearby, r.shadow_chance * r.water_beyond AS beyond,
  r.roof_nearby AS roofs_nearby, r.shadow_chance * r.maker_sunward AS made_shadow
