// value: blue_then, blue_now
// With no blue band, a share of green stands in for it.
// dates: 2
// without: blue
// working: true
// param green_to_blue = 0.85
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, $green_to_blue * r.before_green AS blue_then, $green_to_blue * r.green AS blue_now
