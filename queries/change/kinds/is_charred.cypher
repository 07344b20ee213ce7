// cue: is_charred
// Char is dark, and nearly as bright in the longer short-wave band as in the shorter. Felling and
// harvest lower the burn ratio too, but brighten the shorter band.
// working: true
// param burn_min_drop = 0.2  of the burn ratio
// param char_max_nir = 0.22  reflectance
// param char_max_red = 0.13  reflectance
// param char_min_ratio = 0.8  swir2 over swir1
// param char_min_swir2 = 0.05  reflectance; water and shade have less
// param char_min_rise = 0.02  reflectance, of swir2 less swir1
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND NOT r.before_cover IN ['water', 'built_up'] AND r.burn_drop > $burn_min_drop
  AND r.nir < $char_max_nir AND r.red < $char_max_red AND r.swir2 > $char_min_swir2
  AND r.swir2 > $char_min_ratio * r.swir1
  AND (r.swir2 - r.swir1) - (r.before_swir2 - r.before_swir1) > $char_min_rise
RETURN r.id AS id
