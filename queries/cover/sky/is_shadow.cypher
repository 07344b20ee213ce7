// cue: is_shadow
// Land near a cloud that gets little more than half the light. Water has no red edge, and stays water.
// pack: satellite
// param shadow_reach_m = 2000
// param shadow_max_light = 0.58  near infrared over that of sunlit land
// param shadow_max_nir = 0.22  reflectance
// param shadow_min_ndvi = 0.12
// param shadow_land_nir = 0.1  reflectance, above which ground without leaves is no water
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_cloud AND (r.clear_ndvi > $shadow_min_ndvi OR r.clear_nir > $shadow_land_nir)
  AND (r.flagged = 2.0
    OR (r.cloud_distance_m < $shadow_reach_m * $metre AND NOT r.is_snow
      AND r.clear_nir < $shadow_max_light * $sunlit_nir AND r.clear_nir < $shadow_max_nir))
RETURN r.id AS id
