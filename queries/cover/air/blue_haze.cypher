// estimate: dark_blue, blue_excess
// Two bounds on haze in blue. One is the darkest ground. The other holds where nothing is dark:
// in clear air, plants and soil are only about 0.6 as bright in blue as in green.
// pack: satellite, satellite_rgb
// method: quantile 0.005
// default: $dark_green, 1.0
// param clear_blue_over_green = 0.52  the least
// param ground_max_green = 0.4  over cloud, older scanners saturate in blue before green
// param haze_overlap = 0.6  the haze in green, over that in blue
MATCH (r:Region {scene: $scene})
WITH r, CASE WHEN r.green < $ground_max_green THEN r.green ELSE $ground_max_green END AS green
RETURN r.blue AS dark_blue, r.area_m2 AS weight,
  (r.blue - $clear_blue_over_green * green) / (1.0 - $haze_overlap * $clear_blue_over_green) AS blue_excess
