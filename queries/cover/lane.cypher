// class: built_up
// A lane or a farm narrower than a pixel leaves it green, but greyer and bluer than its neighbours.
// pack: satellite
// order: 210
// param lane_min_lift = 1.22  blue over the neighbours' blue
// param lane_max_ndvi = 0.63
// param lane_min_texture = 0.018  Laws' energy
// param soil_redness = 1.5  red over blue
// param lane_score = 55
// param lane_max_doubt = 4  the lead of the evidence for low plants over that for built-up
// param lane_max_pixel_m = 20  in wider pixels a lane does not show
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'low_vegetation'
  AND r.blue_lift > $lane_min_lift AND r.clear_ndvi < $lane_max_ndvi
  AND r.laws_energy > $lane_min_texture AND r.clear_red < $soil_redness * r.clear_blue
  AND r.low_vegetation_evidence - r.built_up_evidence < $lane_max_doubt
  AND $pixel_m <= $lane_max_pixel_m * $metre
RETURN r.id AS id, $lane_score AS score
