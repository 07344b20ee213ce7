// estimate: usual_difference
// How far the two images are apart on ordinary land, before matching.
// dates: 2
// method: quantile 0.5
// default: 0.0
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND r.cover <> 'water'
RETURN r.raw_difference AS value, r.area_m2 AS weight
