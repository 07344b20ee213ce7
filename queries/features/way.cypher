// value: way
// The regions of one crossing: a bridge, a dam or a neck of land.
// working: true
// method: connected
MATCH (r:Region {scene: $scene})
WHERE r.water_crossing_m2 > 0.0
RETURN r.id AS id
