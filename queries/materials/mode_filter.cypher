// class: *
// Carlotto's mode filter: a speck takes the material that holds most of its border. It keeps its cover, so bridges and ponds survive.
// scheme: material
// order: 630
// repeat: 2
// param speck_area_m2 = 10000
// param speck_min_border = 0.5  share of the speck's border that the material must hold
// param speck_tie_m = 0.001  so that rounding does not break a tie
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE r.area_m2 < $speck_area_m2 AND n.area_m2 > r.area_m2
  AND n.cover = r.cover AND n.material <> r.material
WITH r.id AS id, n.material AS name, r.perimeter_m AS perimeter_m, sum(t.border_m) AS border_m
WHERE border_m > $speck_min_border * perimeter_m + $speck_tie_m
RETURN id, name, 100.0 * border_m / perimeter_m AS score
