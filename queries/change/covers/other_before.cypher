// class: *
// Other ground had the cover that the earlier date alone shows, or that the kind of change implies.
// dates: 2
// scheme: cover_before
// order: 460
// param unchanged_kinds = ['unchanged']  each kind that has one of these as its parent is added
MATCH (r:Region {scene: $scene})
WHERE NOT r.change_kind IN $unchanged_kinds OR r.cover IN ['cloud', 'shadow']
RETURN r.id AS id, r.before_cover_score AS score,
  CASE WHEN r.hidden_date < 0.0
    THEN CASE WHEN r.is_passing_white OR r.blue_rise < 0.0 THEN 'cloud' ELSE 'shadow' END
    WHEN r.change_kind = 'forest_loss' THEN 'trees'
    WHEN r.change_kind = 'lost_water' THEN 'water' ELSE r.before_cover END AS name
