// value: basin
// The water that is left beside the streams. A bridge does not divide it.
// working: true
// method: connected
MATCH (r:Region {scene: $scene})
WHERE (r.cover = 'water' AND NOT r.is_stream) OR r.is_deck
RETURN r.id AS id
