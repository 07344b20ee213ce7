// value: swir_slope
// Roofs and paving stay level across the short-wave infrared (0). Clay and straw fall (-0.3).
// pack: satellite
// working: true
// default: 0.0
// param black = 0.004  nothing is darker, so that ratios stay finite
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, (r.swir2 - r.swir1) / (abs(r.swir2) + abs(r.swir1) + $black) AS value
