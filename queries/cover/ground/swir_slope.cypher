// value: swir_slope, paving_bound
// Roofs and paving stay level across the short-wave infrared (0). Clay and straw fall (-0.3), which
// bounds how like paving they can be, however grey haze or shade has made them.
// working: true
// default: -0.2, 1.0
MATCH (r:Region {scene: $scene})
WITH r, (r.swir2 - r.swir1) / (abs(r.swir2) + abs(r.swir1) + 0.001) AS slope
RETURN r.id AS id, slope AS swir_slope, (slope + 0.18) / 0.07 AS paving_bound
