// cue: is_open
// Land that shows between the plants.
// pack: satellite_rgb
// working: true
// param plant_greenness = 0.03  green against red
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.greenness <= $plant_greenness
RETURN r.id AS id
