// value: crown_evidence
// The log odds that the mound of leaf on which a region lies is one tree's crown.
// pack: fine_rgb
// working: true
// method: odds $crown_prior
// param crown_prior = -3.87  log odds, before any test
// test large: log_area > 3.3, spread 0.94, weight 0.73  it is larger than a shrub or a bough
// test trees: mound_trees > 0.259 share, spread 0.297, weight 1.61  it looks like trees
// test no_grass: mound_grass < 0.167 share, spread 0.216, weight 0.58  it does not look like grass
// test casts: mound_casting > -0.211, spread 0.36, weight 0.75  it makes a shadow
// test long_shadow: mound_shadow > 0.125 share, spread 0.268, weight 0.67  shadows lie beyond it
// test dark: mound_light < 0.18, spread 0.362, weight 0.71  a crown shades itself
// test apart: trees_at_rim < 0.49 share, spread 0.316, weight 0.5  it stands apart, where a wood's mounds may be boughs
// test lush: top_to_lush > -0.115, spread 0.275, weight 0.22  its top is among the scene's leafiest ground
// test leafy: top_to_grey > 0.186, spread 0.29, weight 0.55  its top is far leafier than grey ground
// test high: relief > 0.142, spread 0.251, weight 0.57  it rises well above what lies around it
// test in_town: built_nearby > 0.185 share, spread 0.249, weight 0.27  it stands in a town
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
RETURN r.id AS id,
  log(r.mound_m2) AS log_area, r.mound_trees AS mound_trees, r.mound_low_vegetation AS mound_grass,
  r.mound_casting AS mound_casting, r.mound_shadow AS mound_shadow,
  r.mound_light - $usual_light AS mound_light, r.mound_rim AS trees_at_rim,
  r.crown_leaf - $lush_leaf AS top_to_lush, r.crown_leaf - $cast_leaf AS top_to_grey,
  r.crown_relief AS relief, r.built_up_nearby AS built_nearby
