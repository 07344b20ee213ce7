// value: cloud_then_m
// How far the nearest cloud or cloud shadow of the earlier date is.
// working: true
// method: distance
MATCH (r:Region {scene: $scene})
WHERE r.before_cover = 'cloud' OR r.before_is_shadow OR (r.is_passing_white AND r.blue_rise < 0.0)
RETURN r.id AS id
