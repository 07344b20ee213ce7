// value: burn_ratio
// The normalised burn ratio, NBR, of one date alone.
// dates: 2
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.nir + r.swir2 > 0.0
RETURN r.id AS id, (r.nir - r.swir2) / (r.nir + r.swir2) AS value
