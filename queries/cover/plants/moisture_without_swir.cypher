// value: moisture
// With no short-wave infrared, take the moisture that usually goes with this much leaf.
// pack: satellite
// working: true
// without: swir1
// param moisture_per_ndvi = 0.65
// param dry_ndvi = 0.45  at which the moisture is 0
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, $moisture_per_ndvi * (r.clear_ndvi - $dry_ndvi) AS value
