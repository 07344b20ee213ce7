// value: clear_blue
// Blue as it would be in clear air.
// working: true
// param black = 0.004  nothing is darker, so that ratios stay finite
MATCH (r:Region {scene: $scene})
WITH r, (r.blue - $haze_blue) / (1.0 - 2.0 * $haze_blue) AS blue
RETURN r.id AS id, CASE WHEN blue > $black THEN blue ELSE $black END AS value
