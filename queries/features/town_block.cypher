// value: town_block
// Built-up ground, with its gardens, that is too wide to be a road, joined across a river or a park.
// working: true
// method: connected $settlement_gap_m * $metre
// param settlement_min_width_m = 90  a road's mixed pixels add to this
// param settlement_gap_m = 60  a river or a park within it
// param road_fringe_pixels = 1.5
MATCH (r:Region {scene: $scene})
WHERE r.built_width_m >= $settlement_min_width_m * $metre + $road_fringe_pixels * $pixel_m
  AND NOT r.cover IN ['water', 'cloud', 'snow']
RETURN r.id AS id
