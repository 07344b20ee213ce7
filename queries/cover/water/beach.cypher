// class: bare
// Bright sand-coloured ground at the water's edge is a beach, though a town stands behind it.
// pack: satellite
// order: 225
// param beach_min_red = 0.16  reflectance
// param soil_redness = 1.5  red over blue
// param beach_score = 65
MATCH (r:Region {scene: $scene})-[:TOUCHES]-(n:Region)
WHERE r.cover = 'built_up' AND r.clear_red > $beach_min_red
  AND r.clear_red > $soil_redness * r.clear_blue AND n.cover = 'water'
RETURN DISTINCT r.id AS id, $beach_score AS score
