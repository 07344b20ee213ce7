// value: red_rise, red_step, blue_rise, leaf_rise
// The later value less the earlier. Red's step is its rise, kept from 0 so that it can divide.
// dates: 2
// working: true
// param least_red_step = 0.01  reflectance
MATCH (r:Region {scene: $scene})
WITH r, r.red - r.before_red AS rise
RETURN r.id AS id, rise AS red_rise, r.blue_now - r.blue_then AS blue_rise,
  r.leaf_now - r.leaf_then AS leaf_rise,
  CASE WHEN abs(rise) > $least_red_step THEN rise WHEN rise < 0.0 THEN -$least_red_step
    ELSE $least_red_step END AS red_step
