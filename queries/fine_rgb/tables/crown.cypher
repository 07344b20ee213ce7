// value: crown_evidence
// The log odds that the mound of leaf on which a region lies is one tree's crown.
// pack: fine_rgb
// working: true
// method: odds $crown_prior
// param crown_prior = -3.98  log odds, before any test
// test large: log_area > 3.31, spread 0.939, weight 0.72  it is larger than a shrub or a bough
// test trees: mound_trees > 0.238 share, spread 0.301, weight 1.63  it looks like trees
// test no_grass: mound_grass < 0.217 share, spread 0.23, weight 0.57  it does not look like grass
// test casts: mound_casting > -0.2, spread 0.348, weight 0.71  it makes a shadow
// test long_shadow: mound_shadow > 0.106 share, spread 0.253, weight 0.72  shadows lie beyond it
// test dark: mound_light < 0.214, spread 0.358, weight 0.7  a crown shades itself
// test apart: trees_at_rim < 0.458 share, spread 0.317, weight 0.51  it stands apart, where a wood's mounds may be boughs
// test lush: top_to_lush > -0.125, spread 0.272, weight 0.12  its top is among the scene's leafiest ground
// test leafy: top_to_grey > 0.202, spread 0.296, weight 0.6  its top is far leafier than grey ground
// test high: relief > 0.139, spread 0.245, weight 0.61  it rises well above what lies around it
// test in_town: built_nearby > 0.19 share, spread 0.264, weight 0.23  it stands in a town
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
RETURN r.id AS id,
  log(r.mound_m2) AS log_area, r.mound_trees AS mound_trees, r.mound_low_vegetation AS mound_grass,
  r.mound_casting AS mound_casting, r.mound_shadow AS mound_shadow,
  r.mound_light - $usual_light AS mound_light, r.mound_rim AS trees_at_rim,
  r.crown_leaf - $lush_leaf AS top_to_lush, r.crown_leaf - $cast_leaf AS top_to_grey,
  r.crown_relief AS relief, r.built_up_nearby AS built_nearby
