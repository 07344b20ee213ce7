// cue: is_open_water
// Water, however muddy, absorbs the short-wave infrared. Black water is dark in green as well.
// pack: satellite
// working: true
// param water_max_nir = 0.2  reflectance
// param water_max_swir1 = 0.12  reflectance
// param water_max_ndvi = 0.3
// param black_water_nir = 0.06  reflectance
// param black_water_swir1 = 0.04  reflectance
// param water_max_relief = 0.15  among steep slopes, shadow looks the same
// param calm_water_texture = 0.008  reflectance; but shadow is seldom this smooth
// param water_max_rise = 0.8  near infrared over green
MATCH (r:Region {scene: $scene})
WHERE r.clear_nir < $water_max_nir AND r.swir1 < $water_max_swir1 AND r.clear_ndvi < $water_max_ndvi
  AND (r.swir1 < r.clear_green OR (r.clear_nir < $black_water_nir AND r.swir1 < $black_water_swir1))
  AND (coalesce(r.district_relief, 0.0) < $water_max_relief
    OR (r.local_texture < $calm_water_texture AND r.clear_nir < $water_max_rise * r.clear_green))
RETURN r.id AS id
