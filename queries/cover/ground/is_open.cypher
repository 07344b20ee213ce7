// cue: is_open
// Land that shows between the plants.
// pack: satellite
// working: true
// param open_max_ndvi = 0.5
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.clear_ndvi < $open_max_ndvi
RETURN r.id AS id
