// cue: is_white
// As bright and colourless as cloud. Sand and concrete are redder. A dim one must also be smooth.
// pack: satellite
// working: true
// param white_blue = 0.24  reflectance
// param veil_blue = 0.15
// param veil_max_texture = 0.012  Laws' energy
// param white_min_nir = 0.2
// param white_min_ratio = 0.92  blue over red, as the sensor saw them
// param saturated_blue = 0.33  older scanners see no brighter blue
// param haze_dimming = 2.0  the share of the ground's light that haze takes, over the light that it adds
MATCH (r:Region {scene: $scene})
WHERE (r.clear_blue > $white_blue OR (r.clear_blue > $veil_blue AND r.laws_energy < $veil_max_texture))
  AND (r.clear_blue * (1.0 - $haze_dimming * $haze_blue) + $haze_blue > $white_min_ratio * r.red
    OR r.clear_blue > $saturated_blue)
  AND r.clear_nir > $white_min_nir AND NOT r.is_snow AND $white_is_snow = 0.0
RETURN r.id AS id
