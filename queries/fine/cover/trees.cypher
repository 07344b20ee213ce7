// class: trees
// Crowns, in leaf or not, and the gaps between them. Its own evidence is weighed with its
// surroundings'.
// pack: fine
// parent: vegetation
// order: 200
// method: odds $trees_second_prior
// param trees_second_prior = -0.08  log odds, before any test
// test own: evidence, weight 0.52  the sum of its own tests
// test beside: beside, weight 0.44  the regions that are like it look like trees
// test around: around, weight 0.21  so does the sunlit ground around it
// test nearby: nearby, weight 0.21  so does the block
// test beyond: beyond, weight 0.13  it is a shadow, and trees can be seen past its tip
// test casts: casting > -0.0588, spread 0.273, weight 0.4  it makes a shadow
// test casts_beside: casting_beside > -0.0346, spread 0.185, weight 0.47  so do the regions that are like it
// test mound_casts: mound_casting > -0.0802, spread 0.314, weight 0.95  so does its whole mound of leaf
// test long_shadow: shadow_beyond > 0.0256 share, spread 0.258, weight 0.11  shadows lie beyond it
// test above: light_to_behind > -0.259, spread 0.381, weight 0.83  it is brighter than what lies behind it
// test mound: mound_trees > 0.616 share, spread 0.273, weight 0.54  its mound of leaf looks like a crown
// test among_tall: maker > 0.306 share, spread 0.397, weight 0.43  tall things stand on its sunny side
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.trees_evidence AS evidence, r.trees_beside AS beside, r.trees_around AS around,
  r.trees_nearby AS nearby, r.shadow_chance * r.trees_beyond AS beyond, r.casts_shadow AS casting,
  r.casting_beside AS casting_beside, r.mound_casting AS mound_casting,
  r.shadow_beyond AS shadow_beyond, r.all_light - r.light_behind AS light_to_behind,
  r.mound_trees AS mound_trees, r.maker_sunward AS maker
