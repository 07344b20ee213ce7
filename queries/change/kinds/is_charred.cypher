// cue: is_charred
// Char is dark, and about as bright in the longer short-wave band as in the shorter. Felling and
// harvest lower the burn ratio too, but leave soil, which is not. It needs no matching of the
// dates, which fails where nearly all has burnt.
// dates: 2
// working: true
// param burn_min_drop = 0.27  of the burn ratio
// param char_max_nir = 0.22  reflectance
// param char_max_red = 0.115  reflectance
// param char_min_ratio = 0.88  swir2 over swir1
// param char_min_rise = 1.6  swir2 over red; asphalt is flatter
// param char_min_swir2 = 0.06  reflectance; water and shade have less
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND NOT r.before_cover IN ['water', 'built_up']
  AND r.before_burn_ratio - r.burn_ratio > $burn_min_drop
  AND r.nir < $char_max_nir AND r.red < $char_max_red AND r.swir2 > $char_min_swir2
  AND r.swir2 > $char_min_ratio * r.swir1 AND r.swir2 > $char_min_rise * r.red
RETURN r.id AS id
