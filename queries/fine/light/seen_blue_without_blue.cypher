// value: seen_blue
// With no blue band, carry the slope from red to green on. Leaves are as dark in blue as in red.
// pack: fine
// working: true
// without: blue
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.green > r.red THEN r.red
  ELSE r.green - (r.red - r.green) / 2.0 END AS value
