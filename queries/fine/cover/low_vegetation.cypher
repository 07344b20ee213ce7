// class: low_vegetation
// Lawns, crops and weeds, green or dry. Its own evidence is weighed with its surroundings'.
// pack: fine
// parent: vegetation
// order: 200
// method: odds $low_vegetation_second_prior
// param low_vegetation_second_prior = -0.01  log odds, before any test
// test own: evidence, weight 0.88  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.17  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.41  the regions that are like it look like low plants
// test around: around, weight 0.18  the sunlit ground around it looks like low plants
// test beyond: beyond, weight 0.75  it is a shadow, and low plants can be seen past its tip
// test casts_none: casting < 0.0206, spread 0.144, weight 0.28  it makes no shadow
// test open: shadow_beyond < 0.152 share, spread 0.11, weight 0.33  no shadows lie beyond it
// test sward: mound_grass > 0.0819 share, spread 0.373, weight 0.96  its mound of leaf looks like grass
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.low_vegetation_evidence AS evidence,
  r.shadow_chance * r.low_vegetation_evidence AS shaded_evidence, r.low_vegetation_beside AS beside,
  r.low_vegetation_around AS around, r.shadow_chance * r.low_vegetation_beyond AS beyond,
  r.casts_shadow AS casting, r.shadow_beyond AS shadow_beyond, r.mound_low_vegetation AS mound_grass
