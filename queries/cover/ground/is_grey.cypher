// cue: is_grey
// As level from blue to the near infrared as asphalt, concrete and some rock are.
// working: true
// param grey_max_redness = 0.175
// param grey_max_rise = 1.8  near infrared over blue
// param paving_min_blue = 0.04  reflectance; a shore's mixed pixels are level too, but darker
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.redness < $grey_max_redness AND r.clear_nir < $grey_max_rise * r.clear_blue
  AND r.clear_blue > $paving_min_blue
RETURN r.id AS id
