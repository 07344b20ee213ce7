// cue: is_land
// Ground that is brighter than water, and is seen under a clear sky.
// working: true
// param land_min_nir = 0.08  reflectance
MATCH (r:Region {scene: $scene})
WHERE r.clear_nir > $land_min_nir AND NOT r.is_cloud AND NOT r.is_shadow AND NOT r.is_snow
RETURN r.id AS id
