// feature: flood_plain
// Level land on either bank that a river in flood would cover.
// method: connected $water_gap_m
// min_area_m2: $flood_plain_min_area_m2
// param flood_plain_min_area_m2 = 100000
// param flood_height_m = 4
// param flood_plain_max_slope_deg = 4
// param flood_plain_max_distance_m = 1000
// param water_gap_m = 100  the longest break in a body of water
MATCH (land:Region {scene: $scene})
WHERE land.cover <> 'water' AND land.by_river = 1.0
  AND land.height_above_water_m <= $flood_height_m AND land.slope_deg <= $flood_plain_max_slope_deg
  AND land.water_distance_m <= $flood_plain_max_distance_m
RETURN land
