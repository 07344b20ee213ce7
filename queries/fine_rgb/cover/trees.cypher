// class: trees
// Crowns, in leaf or not, and the gaps between them. Its own evidence is weighed with its
// surroundings'.
// pack: fine_rgb
// parent: vegetation
// order: 200
// method: odds $trees_second_prior
// param trees_second_prior = 0.45  log odds, before any test
// test own: evidence, weight 0.37  the sum of its own tests
// test beside: beside, weight 0.44  the regions that are like it look like trees
// test around: around, weight 0.15  so does the sunlit ground around it
// test nearby: nearby, weight 0.06  so does the block
// test beyond: beyond, weight 0.3  it is a shadow, and trees can be seen past its tip
// test casts: casting > -0.0477, spread 0.183, weight 0.41  it makes a shadow
// test casts_beside: casting_beside > -0.0157, spread 0.105, weight 0.55  so do the regions that are like it
// test mound_casts: mound_casting > -0.0568, spread 0.281, weight 0.62  so does its whole mound of leaf
// test long_shadow: shadow_beyond > 0.031 share, spread 0.279, weight 0.17  shadows lie beyond it
// test mound: mound_trees > 0.387 share, spread 0.381, weight 0.37  its mound of leaf looks like a crown
// test among_tall: maker > 0.214 share, spread 0.365, weight 0.43  tall things stand on its sunny side
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.trees_evidence AS evidence, r.trees_beside AS beside, r.trees_around AS around,
  r.trees_nearby AS nearby, r.shadow_chance * r.trees_beyond AS beyond, r.casts_shadow AS casting,
  r.casting_beside AS casting_beside, r.mound_casting AS mound_casting,
  r.shadow_beyond AS shadow_beyond, r.mound_trees AS mound_trees, r.maker_sunward AS maker
