// value: clear_blue
// Blue as it would be in clear air.
// pack: satellite, satellite_rgb
// working: true
// param black = 0.004  nothing is darker, so that ratios stay finite
// param haze_dimming = 2.0  the share of the ground's light that haze takes, over the light that it adds
MATCH (r:Region {scene: $scene})
WITH r, (r.blue - $haze_blue) / (1.0 - $haze_dimming * $haze_blue) AS blue
RETURN r.id AS id, CASE WHEN blue > $black THEN blue ELSE $black END AS value
