// value: own_blue, own_white
// With no blue band, green stands in for it.
// dates: 2
// without: blue
// working: true
// param passing_min_blue = 0.3  reflectance
// param passing_min_green = 0.92  over red
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.green AS own_blue,
  CASE WHEN r.green > $passing_min_blue AND r.green > $passing_min_green * r.red THEN r.green END AS own_white
