// estimate: leaf_season
// The share of the trees that lost leaves or gained them. No felling takes most of a scene's woods.
// dates: 2
// method: mean
// default: 0.0
// param season_min_leaves = 0.15  of the vegetation index
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND (r.cover = 'trees' OR r.before_cover = 'trees')
RETURN r.area_m2 AS weight,
  CASE WHEN abs(r.leaf_rise) > $season_min_leaves THEN 1.0 ELSE 0.0 END AS value
