// value: crown_evidence
// The log odds that the mound of leaf on which a region lies is one tree's crown.
// pack: fine
// working: true
// method: odds $crown_prior
// param crown_prior = -2.74  log odds, before any test
// test large: log_area > 3.67, spread 1.1, weight 0.87  it is larger than a shrub or a bough
// test trees: mound_trees > 0.336 share, spread 0.279, weight 1.47  it looks like trees
// test no_grass: mound_grass < 0.421 share, spread 0.29, weight 0.33  it does not look like grass
// test casts: mound_casting > -0.132, spread 0.397, weight 1.02  it makes a shadow
// test long_shadow: mound_shadow > 0.0348 share, spread 0.222, weight 0.57  shadows lie beyond it
// test apart: trees_at_rim < 0.324 share, spread 0.338, weight 0.6  it stands apart, where a wood's mounds may be boughs
// test lush: top_to_lush > -0.138, spread 0.172, weight 0.76  its top is among the scene's leafiest ground
// test leafy: top_to_grey > 0.585, spread 0.305, weight 0.09  its top is far leafier than grey ground
// test high: relief > 0.324, spread 0.327, weight 0.39  it rises well above what lies around it
// test in_town: built_nearby > 0.206 share, spread 0.356, weight 0.45  it stands in a town
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
RETURN r.id AS id,
  log(r.mound_m2) AS log_area, r.mound_trees AS mound_trees, r.mound_low_vegetation AS mound_grass,
  r.mound_casting AS mound_casting, r.mound_shadow AS mound_shadow, r.mound_rim AS trees_at_rim,
  r.crown_leaf - $lush_leaf AS top_to_lush, r.crown_leaf - $cast_leaf AS top_to_grey,
  r.crown_relief AS relief, r.built_up_nearby AS built_nearby
