// cue: is_land
// Ground that is brighter than water, and is seen under a clear sky.
// pack: satellite
// working: true
// param land_min_nir = 0.08  reflectance
MATCH (r:Region {scene: $scene})
WHERE r.is_clear AND r.clear_nir > $land_min_nir
RETURN r.id AS id
