// cue: is_unfamiliar
// Ground unlike any in the scenes that the weights were fitted on: on or among white, which may be
// cloud or snow, or of a colour that wrong band names or a false-colour image give.
// pack: satellite_rgb
// param familiar_least_pixel_m = 7
// param familiar_most_pixel_m = 65
// param familiar_most_red = 0.6  reflectance
// param familiar_colour_red = 0.05  reflectance; the colour of darker ground is mostly noise
// param familiar_least_redness = -0.35  red against blue
// param familiar_most_redness = 0.6
// param familiar_least_green_peak = -0.22
// param familiar_most_green_peak = 0.45
MATCH (r:Region {scene: $scene})
WHERE $pixel_m < $familiar_least_pixel_m * $metre OR $pixel_m > $familiar_most_pixel_m * $metre
  OR (r.flagged = 0.0 AND (r.is_white OR r.is_among_white OR r.clear_red > $familiar_most_red))
  OR (r.is_land AND r.clear_red > $familiar_colour_red
    AND (r.redness < $familiar_least_redness OR r.redness > $familiar_most_redness
      OR r.green_peak < $familiar_least_green_peak OR r.green_peak > $familiar_most_green_peak))
RETURN r.id AS id
