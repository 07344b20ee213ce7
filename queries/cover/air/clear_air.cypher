// value: clear_green, clear_red, clear_nir, clear_ndvi
// Reflectance as it would be in clear air. Haze adds light, and dims the ground by about twice as much.
// pack: satellite
// working: true
// param black = 0.004  nothing is darker, so that ratios stay finite
// param haze_dimming = 2.0  the share of the ground's light that haze takes, over the light that it adds
// param haze_nir_over_red = 0.5
MATCH (r:Region {scene: $scene})
WITH r, (r.green - $haze_green) / (1.0 - $haze_dimming * $haze_green) AS green,
  (r.red - $haze_red) / (1.0 - $haze_dimming * $haze_red) AS red,
  (r.nir - $haze_nir_over_red * $haze_red) / (1.0 - $haze_red) AS nir
WITH r, CASE WHEN green > $black THEN green ELSE $black END AS green,
  CASE WHEN red > $black THEN red ELSE $black END AS red,
  CASE WHEN nir > $black THEN nir ELSE $black END AS nir
RETURN r.id AS id, green AS clear_green, red AS clear_red, nir AS clear_nir,
  (nir - red) / (nir + red) AS clear_ndvi
