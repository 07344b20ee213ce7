// estimate: change_reach
// How far the rules of change look around a region.
// dates: 2
// param change_reach_pixels = 15
RETURN $change_reach_pixels * $pixel_m AS value
