// value: moisture
// With no short-wave infrared, take the moisture that usually goes with this much leaf.
// working: true
// without: swir1
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, 0.65 * (r.clear_ndvi - 0.45) AS value
