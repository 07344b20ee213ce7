// cue: is_water
// Water is dark, and darker in the near infrared than in green or red. Being dark tells it from snow.
// param water_brightness = 0.1  reflectance that counts as dark even in a scene of little but water
// param water_nir_margin = 0.012  reflectance by which glint and weed may lift the near infrared
// param black_lake_nir = 0.05  reflectance
MATCH (r:Region {scene: $scene})
WHERE (r.brightness <= $dark_limit OR r.brightness <= $water_brightness)
  AND r.nir < r.red + 2.0 * $water_nir_margin
  AND (r.nir < r.green OR (r.nir < r.green + $water_nir_margin AND r.nir < $black_lake_nir))
RETURN r.id AS id
