// class: *
// Where a person has set the cover of either date, the two covers give the kind of change.
// dates: 2
// scheme: change_kind
// order: 470
MATCH (r:Region {scene: $scene})
WHERE 'corrected by a person' IN [r.cover_rule, r.cover_before_rule]
WITH r, r.cover_before AS was, r.cover AS now, ['cloud', 'shadow', 'unknown'] AS hidden
WITH r, CASE WHEN was IN hidden OR now IN hidden OR (was = 'snow') <> (now = 'snow') THEN 'not_seen'
  WHEN was = now THEN 'unchanged'
  WHEN now = 'built_up' THEN 'new_built_up'
  WHEN now = 'water' THEN 'new_water'
  WHEN was = 'water' THEN 'lost_water'
  WHEN r.change_kind = 'burn' THEN 'burn'
  WHEN was = 'trees' THEN 'forest_loss'
  WHEN now = 'trees' THEN 'regrowth' ELSE 'other_change' END AS name
WHERE name <> r.change_kind
RETURN r.id AS id, name
