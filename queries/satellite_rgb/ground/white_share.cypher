// value: white_share
// The share of the ground nearby that is as bright as cloud.
// pack: satellite_rgb
// working: true
// method: nearby $cloud_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_bright THEN 1.0 ELSE 0.0 END AS value
