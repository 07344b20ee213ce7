// value: road_cost
// Carlotto's material costs, for a pixel that shows no line. Paving is cheap and water all but barred.
// Trees may hide a road; an open field would show one.
// param deck_cost = 0.15
// param paved_cost = 0.6
// param hidden_cost = 1.0
// param open_cost = 2.0
// param barred_cost = 12.0
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE
  WHEN r.is_deck THEN $deck_cost
  WHEN r.cover = 'built_up' THEN $paved_cost
  WHEN r.cover IN ['water', 'cloud', 'snow'] THEN $barred_cost
  WHEN r.cover IN ['trees', 'shadow', 'unknown'] THEN $hidden_cost
  ELSE $open_cost END AS value
