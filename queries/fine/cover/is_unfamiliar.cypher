// cue: is_unfamiliar
// Ground unlike any that the rules were fitted on: in other pixels, in the colours that wrong band
// names or a false-colour picture give, or in a broad sheet of white, as cloud and snow are.
// pack: fine, fine_rgb
// param familiar_least_pixel_m = 0.015
// param familiar_most_pixel_m = 6
// param familiar_least_green = -0.18  green against red and blue
// param familiar_least_warmth = -0.4  red against blue
// param familiar_most_blue = 0.42  reflectance
// param white_min_breadth_m = 40
MATCH (r:Region {scene: $scene})
WHERE $pixel_m < $familiar_least_pixel_m OR $pixel_m > $familiar_most_pixel_m
  OR r.green_excess < $familiar_least_green
  OR (r.red_to_blue < $familiar_least_warmth AND r.cover <> 'water')
  OR (r.seen_blue > $familiar_most_blue AND r.shortest_run_m > $white_min_breadth_m)
RETURN r.id AS id
