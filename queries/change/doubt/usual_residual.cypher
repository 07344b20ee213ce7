// estimate: usual_residual
// How far the dates are still apart on ordinary land after matching, in red and near infrared.
// dates: 2
// order: 390
// method: quantile 0.5
// default: 0.0
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND r.cover <> 'water'
RETURN sqrt((r.red_rise ^ 2 + (r.light_now - r.light_then) ^ 2) / 2.0) AS value, r.area_m2 AS weight
