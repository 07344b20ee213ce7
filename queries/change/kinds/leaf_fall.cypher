// class: leaf_fall
// The trees stand, and have lost their leaves, or put them out.
// dates: 2
// scheme: change_kind
// parent: unchanged
// method: odds $leaf_fall_prior
// order: 410
// param leaf_fall_prior = 1  log odds, before any test
// param kept_max_leaves = 0.15  of the vegetation index
// test season: season > 0.25 share, spread 0.12, weight 3  many of the scene's trees did the same
// test standing: standing, weight 4.5  each date alone shows trees
// test dim: red < 0.11 reflectance, spread 0.03, weight 2  bare branches shade the ground
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND 'trees' IN [r.before_cover, r.cover] AND abs(r.leaf_rise) > $kept_max_leaves
  AND NOT 'water' IN [r.before_cover, r.cover]
RETURN r.id AS id, $leaf_season AS season, r.cover = r.before_cover AS standing,
  CASE WHEN r.red_rise > 0.0 THEN r.red ELSE r.before_red END AS red
