// estimate: green_limit
// Ground counts as vegetated at about half of the scene's full cover: sooner in winter or drought.
// pack: satellite
// param least_green_limit = 0.22
// param most_green_limit = 0.515
// param green_limit_slope = 0.57  of the greenness of the scene's lush vegetation
// param green_limit_offset = 0.09
WITH $green_limit_slope * $lush_greenness - $green_limit_offset AS half
RETURN CASE WHEN half < $least_green_limit THEN $least_green_limit
  WHEN half > $most_green_limit THEN $most_green_limit ELSE half END AS value
