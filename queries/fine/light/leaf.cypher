// value: leaf_index, all_light
// NDVI, drawn towards 0 in the dark; and the logarithm of light in all bands, which leaves reflect
// and shadows lack.
// pack: fine
// working: true
// param dark_floor = 0.02  reflectance, so that noise in deep shadow is no colour
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, (r.nir - r.red) / (abs(r.nir) + abs(r.red) + $dark_floor) AS leaf_index,
  log((exp(r.log_light) + abs(r.nir) + $dark_floor) / 2.0) AS all_light
