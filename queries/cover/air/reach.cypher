// estimate: block_reach, district_reach, surroundings_reach, cloud_reach, spot_reach, slope_reach
// How far the rules look around a region.
// pack: satellite, satellite_rgb
// param block_m = 100
// param district_m = 400
// param surroundings_m = 1000
// param cloud_core_m = 200  a roof is narrower than twice this
// param spot_pixels = 3
// param slope_pixels = 10
RETURN $block_m * $metre AS block_reach, $district_m * $metre AS district_reach,
  $surroundings_m * $metre AS surroundings_reach, $cloud_core_m * $metre AS cloud_reach,
  $spot_pixels * $pixel_m AS spot_reach, $slope_pixels * $pixel_m AS slope_reach
