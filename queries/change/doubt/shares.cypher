// estimate: built_share, unbuilt_share, hidden_share
// The shares of the scene that went from plants to roofs, that went from roofs to plants, and that
// are hidden, as each date alone shows them.
// dates: 2
// order: 390
// method: mean
// default: 0.0
// param greener_min_rise = 0.05  of the vegetation index
MATCH (r:Region {scene: $scene})
WITH r, r.is_altered AND r.cover <> r.before_cover AS other
RETURN r.area_m2 AS weight, CASE WHEN r.is_hidden THEN 1.0 ELSE 0.0 END AS hidden_share,
  CASE WHEN other AND r.cover = 'built_up' AND r.leaf_rise < -$greener_min_rise
    THEN 1.0 ELSE 0.0 END AS built_share,
  CASE WHEN other AND r.before_cover = 'built_up' AND r.leaf_rise > $greener_min_rise
    THEN 1.0 ELSE 0.0 END AS unbuilt_share
