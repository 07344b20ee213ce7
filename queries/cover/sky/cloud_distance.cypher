// value: cloud_distance_m
// How far the nearest cloud is. Near a sure one, smaller white patches are cloud too.
// pack: satellite
// working: true
// method: distance
// param cloud_field_m = 8000
MATCH (r:Region {scene: $scene})
WHERE r.flagged = 1.0 OR (r.is_white AND r.billow_distance_m < $cloud_field_m * $metre)
RETURN r.id AS id
