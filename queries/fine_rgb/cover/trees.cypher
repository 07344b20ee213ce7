// class: trees
// Crowns, in leaf or not, and the gaps between them. Its own evidence is weighed with its
// surroundings'.
// pack: fine_rgb
// parent: vegetation
// order: 200
// method: odds $trees_second_prior
// param trees_second_prior = -0.03  log odds, before any test
// test own: evidence, weight 0.44  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.21  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.68  the regions that are like it look like trees
// test nearby: nearby, weight 0.17  the block looks like trees
// test beyond: beyond, weight 0.31  it is a shadow, and trees can be seen past its tip
// test casts: casting > -0.105, spread 0.208, weight 0.61  it makes a shadow
// test casts_beside: casting_beside > -0.0268, spread 0.123, weight 0.65  the regions that are like it make shadows
// test mound_casts: mound_casting > -0.0419, spread 0.27, weight 0.64  its whole mound of leaf makes a shadow
// test long_shadow: shadow_beyond > 0.0536 share, spread 0.284, weight 0.31  shadows lie beyond it
// test crown: mound_trees > 0.309 share, spread 0.387, weight 0.38  its mound of leaf looks like a crown
// test among_tall: maker > 0.211 share, spread 0.36, weight 0.35  tall things stand on its sunny side
// test no_cast: made_shadow < 0.404, spread 0.267, weight 0.36  it is no shadow of a tree or a roof
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.trees_evidence AS evidence,
  r.shadow_chance * r.trees_evidence AS shaded_evidence, r.trees_beside AS beside,
  r.trees_nearby AS nearby, r.shadow_chance * r.trees_beyond AS beyond, r.casts_shadow AS casting,
  r.casting_beside AS casting_beside, r.mound_casting AS mound_casting,
  r.shadow_beyond AS shadow_beyond, r.mound_trees AS mound_trees, r.maker_sunward AS maker,
  r.shadow_chance * r.maker_sunward AS made_shadow
