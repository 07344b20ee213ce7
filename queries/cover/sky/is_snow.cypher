// cue: is_snow
// Hall's snow test, in a scene that has some sure snow. Surf and white roofs make too little.
// param snow_min_share = 0.002  of the scene
// param snow_min_green = 0.2  reflectance
// param snow_min_nir = 0.13  reflectance
// param snow_max_swir1 = 0.2  ice clouds are brighter
// param snow_min_mndwi = 0.4  green against the short-wave infrared
MATCH (r:Region {scene: $scene})
WHERE r.flagged = -1.0
  OR ($snow_share > $snow_min_share AND r.mndwi > $snow_min_mndwi AND r.green > $snow_min_green
    AND r.nir > $snow_min_nir AND r.swir1 < $snow_max_swir1)
RETURN r.id AS id
