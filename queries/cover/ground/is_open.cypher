// cue: is_open
// Dry ground that shows between the plants, under a clear sky.
// working: true
// param open_max_ndvi = 0.5
// param land_min_nir = 0.08  reflectance
MATCH (r:Region {scene: $scene})
WHERE r.clear_ndvi < $open_max_ndvi AND r.clear_nir > $land_min_nir
  AND NOT r.is_cloud AND NOT r.is_shadow AND NOT r.is_snow
RETURN r.id AS id
