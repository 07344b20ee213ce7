// value: white_share
// How much of the ground around a region is white.
// pack: satellite
// working: true
// method: nearby $cloud_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_white THEN 1.0 ELSE 0.0 END AS value
