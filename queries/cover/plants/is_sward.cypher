// cue: is_sward
// In full leaf, and brighter in every band than a canopy's own shadows let it be.
// pack: satellite
// working: true
// param sward_min_ndvi = 0.6
// param sward_min_green = 0.07  reflectance
// param sward_min_nir = 0.29  reflectance
// param sward_min_red = 0.034  reflectance; young broad leaves are as green, but darker in red
// param lush_nir = 0.42  reflectance
// param sward_min_lead = 0.87  times the green of the scene's plants, in case the gain is too high
MATCH (r:Region {scene: $scene})
WHERE r.clear_ndvi > $sward_min_ndvi AND r.clear_red > $sward_min_red
  AND r.clear_nir > $sward_min_nir AND r.clear_green > $sward_min_lead * $plant_green
  AND (r.clear_green > $sward_min_green OR r.clear_nir > $lush_nir)
RETURN r.id AS id
