// value: water_body
// Water of any material is one body, though a bridge or overhanging trees cut it.
// working: true
// method: connected $water_gap_m * $metre
// param water_gap_m = 100  the longest break in a body of water
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id
