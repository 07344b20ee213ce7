// class: *
// Unchanged ground has one cover: where the dates disagree, that of the surer one. A field counts
// as low plants while it is bare, and a wood as trees.
// dates: 2
// scheme: cover
// order: 450
// param season_score = 70
MATCH (r:Region {scene: $scene})
WITH r, CASE WHEN r.change_kind = 'harvest' THEN 'low_vegetation'
  WHEN r.change_kind = 'leaf_fall' THEN 'trees'
  WHEN r.change_kind = 'unchanged'
    AND (r.before_cover_score > r.cover_score OR r.cover IN ['cloud', 'shadow'])
    AND NOT r.before_cover IN ['cloud', 'shadow', 'snow', 'unknown'] THEN r.before_cover END AS name
WHERE name <> r.cover
RETURN r.id AS id, name, CASE WHEN r.change_kind = 'unchanged'
  THEN (100.0 + r.before_cover_score - r.cover_score) / 2.0 ELSE $season_score END AS score
