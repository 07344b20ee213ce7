// value: pool
// Connected water, before building shadows are taken out of it.
// pack: satellite
// working: true
// method: connected
// order: 230
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id
