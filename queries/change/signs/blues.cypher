// value: blue_then, blue_now
// Blue on each date, matched. It shows haze and grey surfaces best.
// dates: 2
// working: true
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.before_blue AS blue_then, r.blue AS blue_now
