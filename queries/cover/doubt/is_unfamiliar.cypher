// cue: is_unfamiliar
// Ground unlike any in the scenes that the weights were fitted on. Each limit of brightness and
// colour takes in over 99% of their land. Wrong band names or a wrong gain fall outside them.
// pack: satellite
// param familiar_least_pixel_m = 7
// param familiar_most_pixel_m = 65
// param familiar_most_red = 0.6  reflectance
// param familiar_most_nir = 0.7  reflectance
// param familiar_least_ndvi = -0.2
// param familiar_colour_red = 0.05  reflectance; the colour of darker ground is mostly noise
// param familiar_least_redness = -0.35  red against blue
// param familiar_most_redness = 0.6
// param familiar_least_green_peak = -0.22
// param familiar_most_green_peak = 0.45
MATCH (r:Region {scene: $scene})
WHERE $pixel_m < $familiar_least_pixel_m * $metre OR $pixel_m > $familiar_most_pixel_m * $metre
  OR (r.is_clear AND (r.clear_red > $familiar_most_red OR r.clear_nir > $familiar_most_nir))
  OR (r.is_land AND r.cover <> 'water' AND r.clear_ndvi < $familiar_least_ndvi)
  OR (r.is_clear AND r.clear_red > $familiar_colour_red
    AND (r.redness < $familiar_least_redness OR r.redness > $familiar_most_redness
      OR r.green_peak < $familiar_least_green_peak OR r.green_peak > $familiar_most_green_peak))
RETURN r.id AS id
