// value: own_blue, own_white
// Of one date alone: its blue, and that again where the ground is white.
// A date that is all cloud would look like any other once it is matched.
// dates: 2
// working: true
// param passing_min_blue = 0.3  reflectance
// param passing_min_ratio = 0.85  blue over red; sand and concrete are redder
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.blue AS own_blue,
  CASE WHEN r.blue > $passing_min_blue AND r.blue > $passing_min_ratio * r.red THEN r.blue END AS own_white
