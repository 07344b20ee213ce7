// estimate: block_reach, district_reach, cloud_reach
// How far the rules look around a region.
// param block_m = 100
// param district_m = 400
// param cloud_core_m = 200  a roof is narrower than twice this
RETURN $block_m * $metre AS block_reach, $district_m * $metre AS district_reach,
  $cloud_core_m * $metre AS cloud_reach
