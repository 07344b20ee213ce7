// cue: is_sward
// In full leaf, and brighter in green and near infrared than a canopy's own shadows let it be.
// working: true
// param sward_min_ndvi = 0.6
// param sward_min_green = 0.07  reflectance
// param sward_min_nir = 0.29  reflectance
MATCH (r:Region {scene: $scene})
WHERE r.clear_ndvi > $sward_min_ndvi AND r.clear_green > $sward_min_green
  AND r.clear_nir > $sward_min_nir
RETURN r.id AS id
