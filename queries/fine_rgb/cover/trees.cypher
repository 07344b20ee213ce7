// class: trees
// Crowns, in leaf or not, and the gaps between them. Its own evidence is weighed with its
// surroundings'.
// pack: fine_rgb
// parent: vegetation
// order: 200
// method: odds $trees_second_prior
// param trees_second_prior = 0.68  log odds, before any test
// test own: evidence, weight 0.37  the sum of its own tests
// test beside: beside, weight 0.34  the regions that are like it look like trees
// test around: around, weight 0  so does the sunlit ground around it
// test nearby: nearby, weight 0  so does the block
// test beyond: beyond, weight 0.25  it is a shadow, and trees can be seen past its tip
// test casts: casting > -0.0222, spread 0.198, weight 0.48  it makes a shadow
// test casts_beside: casting_beside > -0.00525, spread 0.108, weight 0.61  so do the regions that are like it
// test mound_casts: mound_casting > -0.051, spread 0.277, weight 0.75  so does its whole mound of leaf
// test long_shadow: shadow_beyond > 0.025 share, spread 0.276, weight 0.25  shadows lie beyond it
// test mound: mound_trees > 0.321 share, spread 0.408, weight 0.25  its mound of leaf looks like a crown
// test among_tall: maker > 0.236 share, spread 0.381, weight 0.14  tall things stand on its sunny side
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.trees_evidence AS evidence, r.trees_beside AS beside, r.trees_around AS around,
  r.trees_nearby AS nearby, r.shadow_chance * r.trees_beyond AS beyond, r.casts_shadow AS casting,
  r.casting_beside AS casting_beside, r.mound_casting AS mound_casting,
  r.shadow_beyond AS shadow_beyond, r.mound_trees AS mound_trees, r.maker_sunward AS maker
