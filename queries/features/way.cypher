// value: way
// The regions of one crossing: a bridge, a dam or a neck of land.
// working: true
// method: connected $deck_gap_m * $metre
// param deck_gap_m = 20  between two carriageways
MATCH (r:Region {scene: $scene})
WHERE r.water_crossing_m2 > 0.0
RETURN r.id AS id
