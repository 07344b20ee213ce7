// value: white_patch
// Shared by touching ground that is white on one date only.
// dates: 2
// working: true
// method: connected
// param passing_min_blue = 0.3  reflectance
// param passing_min_rise = 0.15  reflectance, in blue
// param passing_min_ratio = 0.85  blue over red; sand and concrete are redder
MATCH (r:Region {scene: $scene})
WHERE (r.blue_rise > $passing_min_rise AND r.blue_now > $passing_min_blue
    AND r.blue_now > $passing_min_ratio * r.red)
  OR (r.blue_rise < -$passing_min_rise AND r.blue_then > $passing_min_blue
    AND r.blue_then > $passing_min_ratio * r.before_red)
RETURN r.id AS id
