// value: water_reach
// Unbroken water: a bridge divides a river into two reaches.
// working: true
// method: connected
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND NOT r.is_part_paved
RETURN r.id AS id
