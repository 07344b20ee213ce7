// feature: marsh
// Level, damp, low vegetation that lies beside water and barely above it.
// method: connected
// min_area_m2: $marsh_min_area_m2
// param marsh_min_area_m2 = 20000
// param marsh_max_height_m = 2
// param marsh_max_slope_deg = 3
// param marsh_max_distance_m = 500
// param marsh_max_swir1 = 0.18  reflectance; water among the stems darkens it
MATCH (land:Region {scene: $scene})
WHERE land.cover = 'low_vegetation' AND land.swir1 <= $marsh_max_swir1
  AND land.height_above_water_m <= $marsh_max_height_m AND land.slope_deg <= $marsh_max_slope_deg
  AND land.water_distance_m <= $marsh_max_distance_m
RETURN land
