// value: sea_distance_m
// How far the sea is, if the scene has one.
// working: true
// method: distance
MATCH (r:Region {scene: $scene})
WHERE r.waterway = 'sea'
RETURN r.id AS id
