// value: seen_blue
// Blue, which a false-colour photograph lacks.
// pack: fine, fine_rgb
// working: true
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.blue AS value
