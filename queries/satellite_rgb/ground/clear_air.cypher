// value: clear_green, clear_red
// Reflectance as it would be in clear air. Haze adds light, and dims the ground by about twice as much.
// pack: satellite_rgb
// working: true
// param black = 0.004  nothing is darker, so that ratios stay finite
// param haze_dimming = 2.0  the share of the ground's light that haze takes, over the light that it adds
MATCH (r:Region {scene: $scene})
WITH r, (r.green - $haze_green) / (1.0 - $haze_dimming * $haze_green) AS green,
  (r.red - $haze_red) / (1.0 - $haze_dimming * $haze_red) AS red
RETURN r.id AS id, CASE WHEN green > $black THEN green ELSE $black END AS clear_green,
  CASE WHEN red > $black THEN red ELSE $black END AS clear_red
