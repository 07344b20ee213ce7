// value: clear_blue
// With no blue band, carry the slope from red to green on.
// pack: satellite
// working: true
// without: blue
// param grey_blue_over_green = 0.83  where green and red are equal
// param blue_slope = 0.3  how much of the slope from red to green carries on
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, $grey_blue_over_green * r.clear_green * (r.clear_green / r.clear_red)
  ^ $blue_slope AS value
