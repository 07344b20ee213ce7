// class: *
// What stands tall is a tree or a building, and what lies low is no tree. Of the covers that are
// left, the likeliest wins.
// pack: fine, fine_rgb
// scheme: cover
// order: 220
// param height_score = 90
MATCH (r:Region {scene: $scene})
WHERE (r.stands_tall AND NOT r.cover IN ['trees', 'built_up']) OR (r.lies_low AND r.cover = 'trees')
RETURN r.id AS id, $height_score AS score, CASE
  WHEN r.stands_tall AND r.trees_chance + r.low_vegetation_chance > r.built_up_chance + r.bare_chance
    THEN 'trees'
  WHEN r.stands_tall OR r.built_up_chance > r.low_vegetation_chance + r.bare_chance THEN 'built_up'
  WHEN r.bare_chance > r.low_vegetation_chance + r.trees_chance THEN 'bare'
  ELSE 'low_vegetation' END AS name
