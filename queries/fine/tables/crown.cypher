// value: crown_evidence
// The log odds that the mound of leaf on which a region lies is one tree's crown.
// pack: fine
// working: true
// method: odds $crown_prior
// param crown_prior = -3  log odds, before any test
// test large: log_area > 3.55, spread 1.12, weight 0.97  it is larger than a shrub or a bough
// test trees: mound_trees > 0.361 share, spread 0.249, weight 1.49  it looks like trees
// test no_grass: mound_grass < 0.325 share, spread 0.268, weight 0.44  it does not look like grass
// test casts: mound_casting > -0.21, spread 0.379, weight 1.05  it makes a shadow
// test long_shadow: mound_shadow > 0.0468 share, spread 0.213, weight 0.64  shadows lie beyond it
// test apart: trees_at_rim < 0.333 share, spread 0.325, weight 0.63  it stands apart, where a wood's mounds may be boughs
// test lush: top_to_lush > -0.117, spread 0.177, weight 0.84  its top is among the scene's leafiest ground
// test leafy: top_to_grey > 0.574, spread 0.307, weight 0.12  its top is far leafier than grey ground
// test high: relief > 0.327, spread 0.332, weight 0.37  it rises well above what lies around it
// test in_town: built_nearby > 0.164 share, spread 0.358, weight 0.48  it stands in a town
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
RETURN r.id AS id,
  log(r.mound_m2) AS log_area, r.mound_trees AS mound_trees, r.mound_low_vegetation AS mound_grass,
  r.mound_casting AS mound_casting, r.mound_shadow AS mound_shadow, r.mound_rim AS trees_at_rim,
  r.crown_leaf - $lush_leaf AS top_to_lush, r.crown_leaf - $cast_leaf AS top_to_grey,
  r.crown_relief AS relief, r.built_up_nearby AS built_nearby
