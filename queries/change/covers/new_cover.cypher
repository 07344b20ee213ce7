// class: *
// The kind of change settles a later cover that contradicts it. Char alone passes for asphalt.
// dates: 2
// scheme: cover
// order: 450
// param implied_score = 70
// param crop_min_leaf = 0.35  of the vegetation index
MATCH (r:Region {scene: $scene})
WITH r, CASE WHEN r.hidden_date > 0.0
    THEN CASE WHEN r.is_passing_white OR r.blue_rise > 0.0 THEN 'cloud' ELSE 'shadow' END
  WHEN r.change_kind = 'new_built_up' THEN 'built_up'
  WHEN r.change_kind = 'new_water' THEN 'water'
  WHEN (r.change_kind = 'burn' AND r.cover IN ['built_up', 'water'])
    OR (r.change_kind = 'forest_loss' AND r.cover IN ['built_up', 'trees'])
    OR (r.change_kind = 'lost_water' AND r.cover = 'water')
    THEN CASE WHEN r.leaf_now > $crop_min_leaf THEN 'low_vegetation' ELSE 'bare' END END AS name
WHERE name <> r.cover
RETURN r.id AS id, name, $implied_score AS score
