// value: wide_white
// The share of a wider district that may be cloud or snow.
// pack: satellite_rgb
// working: true
// method: nearby $surroundings_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_white THEN 1.0 ELSE 0.0 END AS value
