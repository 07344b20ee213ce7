// value: field_block
// Crops and turned soil that adjoin, or have only a hedge or a track between them.
// working: true
// method: connected $field_gap_m
// param field_gap_m = 20
MATCH (r:Region {scene: $scene})
WHERE r.material IN ['crop', 'ploughed']
RETURN r.id AS id
