// value: burn_drop
// The fall in the normalised burn ratio, (nir - swir2) / (nir + swir2), known as dNBR.
// dates: 2
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, (r.light_then - r.before_swir2) / (r.light_then + abs(r.before_swir2))
  - (r.light_now - r.swir2) / (r.light_now + abs(r.swir2)) AS value
