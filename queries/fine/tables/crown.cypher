// value: crown_evidence
// The log odds that the mound of leaf on which a region lies is one tree's crown.
// pack: fine
// working: true
// method: odds $crown_prior
// param crown_prior = -2.99  log odds, before any test
// test large: log_area > 3.55, spread 1.11, weight 0.95  it is larger than a shrub or a bough
// test trees: mound_trees > 0.354 share, spread 0.281, weight 1.41  it looks like trees
// test no_grass: mound_grass < 0.398 share, spread 0.283, weight 0.38  it does not look like grass
// test casts: mound_casting > -0.173, spread 0.379, weight 1.08  it makes a shadow
// test long_shadow: mound_shadow > 0.0561 share, spread 0.245, weight 0.45  shadows lie beyond it
// test apart: trees_at_rim < 0.341 share, spread 0.334, weight 0.59  it stands apart, where a wood's mounds may be boughs
// test lush: top_to_lush > -0.0976, spread 0.156, weight 0.72  its top is among the scene's leafiest ground
// test leafy: top_to_grey > 0.579, spread 0.324, weight 0.36  its top is far leafier than grey ground
// test high: relief > 0.311, spread 0.315, weight 0.46  it rises well above what lies around it
// test in_town: built_nearby > 0.146 share, spread 0.368, weight 0.45  it stands in a town
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
RETURN r.id AS id,
  log(r.mound_m2) AS log_area, r.mound_trees AS mound_trees, r.mound_low_vegetation AS mound_grass,
  r.mound_casting AS mound_casting, r.mound_shadow AS mound_shadow, r.mound_rim AS trees_at_rim,
  r.crown_leaf - $lush_leaf AS top_to_lush, r.crown_leaf - $cast_leaf AS top_to_grey,
  r.crown_relief AS relief, r.built_up_nearby AS built_nearby
