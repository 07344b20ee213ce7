// value: cloud_now_m
// How far the nearest cloud or cloud shadow of the later date is.
// working: true
// method: distance
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'cloud' OR r.is_shadow OR (r.is_passing_white AND r.blue_rise > 0.0)
RETURN r.id AS id
