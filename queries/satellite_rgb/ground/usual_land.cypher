// estimate: usual_blue, usual_green, usual_red, usual_redness, usual_greenness, usual_yellowness, plant_green
// The medians of the scene's land, and the green of its plants. A comparison with them makes up for
// haze, a wrong gain, a stretch or a gamma.
// pack: satellite_rgb
// method: quantile 0.5
// default: 0.05, 0.075, 0.07, 0.15, 0.03, 0.2, 0.065
MATCH (r:Region {scene: $scene})
WHERE r.is_land
RETURN r.clear_blue AS usual_blue, r.clear_green AS usual_green, r.clear_red AS usual_red,
  r.redness AS usual_redness, r.greenness AS usual_greenness, r.yellowness AS usual_yellowness,
  CASE WHEN NOT r.is_open THEN r.clear_green END AS plant_green, r.area_m2 AS weight
