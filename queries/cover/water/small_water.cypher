// cue: is_small_water
// A pond or stream shares its pixels with green banks, which lift the near infrared more than the
// short-wave. Wet mud is redder, and shaded leaves are darker in green.
// pack: satellite
// working: true
// param water_max_nir = 0.2  reflectance
// param small_water_max_swir1 = 0.11  reflectance
// param small_water_swir1_over_green = 1.5  the most
// param small_water_swir1_over_nir = 0.75  the most
// param small_water_max_ndvi = 0.5
// param small_water_red_over_green = 1.25  the most
// param cloud_edge_m = 300  shade under the edge of a cloud looks the same
// param water_max_relief = 0.15  among steep slopes, shadow looks the same
MATCH (r:Region {scene: $scene})
WHERE r.clear_nir < $water_max_nir AND r.swir1 < $small_water_max_swir1
  AND r.swir1 < $small_water_swir1_over_green * r.clear_green
  AND r.swir1 < $small_water_swir1_over_nir * r.clear_nir
  AND r.clear_ndvi < $small_water_max_ndvi
  AND r.clear_red < $small_water_red_over_green * r.clear_green
  AND NOT coalesce(r.cloud_distance_m < $cloud_edge_m * $metre, false)
  AND coalesce(r.district_relief, 0.0) < $water_max_relief
RETURN r.id AS id
