// cue: is_open_water
// Water is darker in the near infrared than in green, or else nearly black there.
// pack: satellite
// working: true
// without: swir1
// param silty_water_nir = 0.16  reflectance
// param black_water_nir = 0.06  reflectance
// param water_max_ndvi = 0.3
// param water_max_rise = 0.8  near infrared over green
// param water_max_relief = 0.15  among steep slopes, shadow looks the same
// param calm_water_texture = 0.008  reflectance; but shadow is seldom this smooth
MATCH (r:Region {scene: $scene})
WHERE r.clear_nir < $silty_water_nir AND r.clear_ndvi < $water_max_ndvi
  AND (r.clear_nir < $water_max_rise * r.clear_green OR r.clear_nir < $black_water_nir)
  AND (coalesce(r.district_relief, 0.0) < $water_max_relief
    OR (r.local_texture < $calm_water_texture AND r.clear_nir < $water_max_rise * r.clear_green))
RETURN r.id AS id
