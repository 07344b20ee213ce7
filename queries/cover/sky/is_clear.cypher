// cue: is_clear
// Ground that neither snow, cloud nor a cloud's shadow hides.
// pack: satellite
// working: true
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_cloud AND NOT r.is_shadow AND NOT r.is_snow
RETURN r.id AS id
