// feature: settlement
// Built-up ground, with its gardens, that is too wide to be a road.
// method: connected $settlement_gap_m
// min_area_m2: $settlement_min_area_m2
// rivals: land_use
// param settlement_min_area_m2 = 25000
// param settlement_min_width_m = 90  a road's mixed pixels add to this
// param settlement_gap_m = 60  a river or a park within it
// param road_fringe_pixels = 1.5
MATCH (r:Region {scene: $scene})
WHERE r.built_width_m >= $settlement_min_width_m + $road_fringe_pixels * $pixel_m
  AND NOT r.cover IN ['water', 'cloud', 'snow']
RETURN r.id AS id
