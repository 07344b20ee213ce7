// class: low_vegetation
// Lawns, crops and weeds, green or dry. Its own evidence is weighed with its surroundings'.
// pack: fine_rgb
// parent: vegetation
// order: 200
// method: odds $low_vegetation_second_prior
// param low_vegetation_second_prior = 0.35  log odds, before any test
// test own: evidence, weight 0.46  the sum of its own tests
// test beside: beside, weight 0.6  the regions that are like it look like low plants
// test around: around, weight 0.16  so does the sunlit ground around it
// test nearby: nearby, weight 0.01  so does the block
// test beyond: beyond, weight 0.29  it is a shadow, and low plants can be seen past its tip
// test level: casting < 0.0286, spread 0.0832, weight 0.15  it makes no shadow
// test open: shadow_beyond < 0.148 share, spread 0.127, weight 0.39  no shadows lie beyond it
// test sward: mound_grass > 0.19 share, spread 0.372, weight 0.81  its mound of leaf looks like grass
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.low_vegetation_evidence AS evidence, r.low_vegetation_beside AS beside,
  r.low_vegetation_around AS around, r.low_vegetation_nearby AS nearby,
  r.shadow_chance * r.low_vegetation_beyond AS beyond, r.casts_shadow AS casting,
  r.shadow_beyond AS shadow_beyond, r.mound_low_vegetation AS mound_grass
