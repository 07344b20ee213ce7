// estimate: usual_green, usual_red, usual_nir, usual_redness
// The medians of the scene's land, and for redness of its open ground. A ratio to them makes up
// for a low sun, a wrong gain or a stretch.
// pack: satellite
// method: quantile 0.5
// default: 0.08, 0.08, 0.25, 0.2
MATCH (r:Region {scene: $scene})
WHERE r.is_land
RETURN r.clear_green AS usual_green, r.clear_red AS usual_red, r.clear_nir AS usual_nir,
  CASE WHEN r.is_open THEN r.redness END AS usual_redness,
  r.area_m2 AS weight
