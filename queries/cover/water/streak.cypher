// value: streak
// Lines that are dark in the infrared, joined across gaps. The shadow of a hedge or a gully is dark
// in green too, and a lane is pale in blue.
// pack: satellite
// working: true
// method: connected $streak_gap_m
// param streak_gap_m = 80
// param stream_max_nir = 0.26  reflectance
// param stream_max_swir1 = 0.15
// param stream_min_green = 0.043
// param stream_max_lift = 0.88  near infrared over the neighbours'
// param stream_max_ratio = 4.8  near infrared over green
// param stream_max_blue_lift = 1.15  blue over the neighbours'
// param stream_red_over_green = 0.95  the most
// param streak_min_elongation = 2.5
// param streak_max_inner_pct = 15
// param stream_max_built = 0.5  of its border; a street in shadow looks the same
// param water_max_relief = 0.15  among steep slopes, shadow looks the same
// param cloud_edge_m = 300  shade under the edge of a cloud looks the same
MATCH (r:Region {scene: $scene})
WHERE r.clear_nir < $stream_max_nir AND r.swir1 < $stream_max_swir1
  AND r.clear_green > $stream_min_green AND r.clear_nir < $stream_max_ratio * r.clear_green
  AND r.nir_lift < $stream_max_lift AND r.blue_lift < $stream_max_blue_lift
  AND r.clear_red < $stream_red_over_green * r.clear_green
  AND r.elongation >= $streak_min_elongation AND r.inner_pct < $streak_max_inner_pct
  AND r.built_up_beside < $stream_max_built AND coalesce(r.district_relief, 0.0) < $water_max_relief
  AND NOT coalesce(r.cloud_distance_m < $cloud_edge_m * $metre, false) AND NOT r.is_steep
RETURN r.id AS id
