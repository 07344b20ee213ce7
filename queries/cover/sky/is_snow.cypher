// cue: is_snow
// Hall's snow test, in a scene that has some sure snow. Surf and white roofs make too little. Grey
// ice and shaded snow are too dim for that test, but are rougher than water.
// pack: satellite
// param snow_min_share = 0.002  of the scene
// param snow_min_mndwi = 0.4  green against the short-wave infrared
// param snow_min_green = 0.2  reflectance
// param snow_min_nir = 0.13  reflectance
// param snow_max_swir1 = 0.2  ice clouds are brighter
// param snowy_min_share = 0.02  of the scene
// param dim_ice_min_green = 0.06  reflectance
// param dim_ice_min_rise = 0.5  near infrared over green; water falls further
// param dim_ice_min_speckle = 0.008  and is smoother
MATCH (r:Region {scene: $scene})
WHERE r.flagged = -1.0
  OR ($snow_share > $snow_min_share AND r.mndwi > $snow_min_mndwi AND r.swir1 < $snow_max_swir1
    AND ((r.green > $snow_min_green AND r.nir > $snow_min_nir)
      OR ($snow_share > $snowy_min_share AND r.green > $dim_ice_min_green
        AND r.nir > $dim_ice_min_rise * r.green AND r.speckle > $dim_ice_min_speckle)))
RETURN r.id AS id
