// class: *
// Unchanged ground had the cover that it has. Elsewhere it is what the earlier date alone shows.
// scheme: cover_before
// order: 460
// param unchanged_kinds = ['unchanged', 'harvest', 'leaf_fall']
MATCH (r:Region {scene: $scene})
WITH r, r.change_kind IN $unchanged_kinds AND NOT r.cover IN ['cloud', 'shadow'] AS is_same
RETURN r.id AS id, CASE WHEN is_same THEN r.cover_score ELSE r.before_cover_score END AS score,
  CASE WHEN is_same THEN r.cover WHEN r.change_kind = 'forest_loss' THEN 'trees'
    WHEN r.change_kind = 'lost_water' THEN 'water' ELSE r.before_cover END AS name, is_same
