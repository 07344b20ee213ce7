// value: white_patch
// Shared by touching ground that is white on one date only.
// dates: 2
// working: true
// method: connected
// param passing_min_rise = 0.15  reflectance, in blue
MATCH (r:Region {scene: $scene})
WHERE r.own_white - r.before_own_blue > $passing_min_rise
  OR r.before_own_white - r.own_blue > $passing_min_rise
RETURN r.id AS id
