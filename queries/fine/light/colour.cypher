// value: log_light, red_to_blue, green_to_red, green_excess
// The logarithm of visible reflectance; and colour, from -1 to 1: red against blue, green against
// red, and green against both.
// pack: fine, fine_rgb
// working: true
// param dark_floor = 0.02  reflectance, so that noise in deep shadow is no colour
MATCH (r:Region {scene: $scene})
WITH r, abs(r.seen_blue) + $dark_floor AS blue, abs(r.green) + $dark_floor AS green,
  abs(r.red) + $dark_floor AS red
WITH r, blue, green, red, (red + blue) / 2.0 AS ends
RETURN r.id AS id, log((green + ends) / 2.0) AS log_light,
  (red - blue) / (red + blue) AS red_to_blue, (green - red) / (green + red) AS green_to_red,
  (green - ends) / (green + ends) AS green_excess
