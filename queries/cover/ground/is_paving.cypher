// cue: is_paving
// As level from blue to the infrared as asphalt and concrete are, where the land is too green for
// that to be rock.
// pack: satellite
// working: true
// param paving_max_redness = 0.14
// param paving_max_rise = 1.6  near infrared over blue
// param paving_max_ndvi = 0.15
// param paving_min_swir_slope = -0.11
// param paving_min_blue = 0.04  reflectance; a shore's mixed pixels are level too, but darker
// param paving_min_leafy = 0.35  of the scene's land
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.redness < $paving_max_redness AND r.clear_nir < $paving_max_rise * r.clear_blue
  AND r.ndvi < $paving_max_ndvi AND r.swir_slope > $paving_min_swir_slope
  AND r.clear_blue > $paving_min_blue AND $leafy_ground > $paving_min_leafy
RETURN r.id AS id
