// class: trees
// Crowns, in leaf or not, and the gaps between them. Its own evidence is weighed with its
// surroundings'.
// pack: fine
// parent: vegetation
// order: 200
// method: odds $trees_second_prior
// param trees_second_prior = -0.11  log odds, before any test
// test own: evidence, weight 0.65  the sum of its own tests, where it is in the sun
// test own_shaded: shaded_evidence, weight 0.25  the sum of its own tests, where it is in shadow
// test beside: beside, weight 0.61  the regions that are like it look like trees
// test around: around, weight 0.22  the sunlit ground around it looks like trees
// test nearby: nearby, weight 0.45  the block looks like trees
// test beyond: beyond, weight 0.41  it is a shadow, and trees can be seen past its tip
// test casts: casting > -0.101, spread 0.291, weight 0.51  it makes a shadow
// test casts_beside: casting_beside > -0.0225, spread 0.211, weight 0.63  the regions that are like it make shadows
// test mound_casts: mound_casting > -0.00948, spread 0.292, weight 0.93  its whole mound of leaf makes a shadow
// test long_shadow: shadow_beyond > 0.0377 share, spread 0.28, weight 0.26  shadows lie beyond it
// test above: light_to_behind > -0.245, spread 0.432, weight 0.58  it is brighter than what lies behind it
// test crown: mound_trees > 0.491 share, spread 0.348, weight 0.32  its mound of leaf looks like a crown
// test among_tall: maker > 0.285 share, spread 0.388, weight 0.38  tall things stand on its sunny side
// test no_cast: made_shadow < 0.246, spread 0.148, weight 0.6  it is no shadow of a tree or a roof
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  (1.0 - r.shadow_chance) * r.trees_evidence AS evidence,
  r.shadow_chance * r.trees_evidence AS shaded_evidence, r.trees_beside AS beside,
  r.trees_around AS around, r.trees_nearby AS nearby, r.shadow_chance * r.trees_beyond AS beyond,
  r.casts_shadow AS casting, r.casting_beside AS casting_beside, r.mound_casting AS mound_casting,
  r.shadow_beyond AS shadow_beyond, r.all_light - r.light_behind AS light_to_behind,
  r.mound_trees AS mound_trees, r.maker_sunward AS maker,
  r.shadow_chance * r.maker_sunward AS made_shadow
