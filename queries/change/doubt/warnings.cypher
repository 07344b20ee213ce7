// estimate: warn_reversed, warn_unlike, warn_hidden
// 1 for each warning that is due. Towns seldom turn to fields, unless a season explains it.
// dates: 2
// param reversed_min_share = 0.003  of the scene
// param reversed_min_ratio = 3  what is no longer built up, over what is newly so
// param most_residual = 0.022  reflectance
// param most_hidden = 0.5  of the scene
RETURN CASE WHEN $unbuilt_share > $reversed_min_share AND $usual_residual <= $most_residual
    AND $unbuilt_share > $reversed_min_ratio * $built_share THEN 1.0 ELSE 0.0 END AS warn_reversed,
  CASE WHEN $usual_residual > $most_residual THEN 1.0 ELSE 0.0 END AS warn_unlike,
  CASE WHEN $hidden_share > $most_hidden THEN 1.0 ELSE 0.0 END AS warn_hidden
