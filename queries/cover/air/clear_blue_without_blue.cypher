// value: clear_blue
// With no blue band, carry the slope from red to green on.
// working: true
// without: blue
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, 0.83 * r.clear_green * (r.clear_green / r.clear_red) ^ 0.3 AS value
