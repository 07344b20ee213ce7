// cue: is_snow
// White ground, in a scene whose white is snow. In shade it is dim and blue.
// pack: satellite
// without: swir1
// param sure_snow_visible = 0.35  reflectance
// param snow_blue_over_red = 0.85  the least; sand and rock are redder
// param shaded_snow_blue_over_red = 1.05  the least
// param dim_ice_min_green = 0.06  reflectance
// param dim_ice_min_rise = 0.5  near infrared over green; water falls further
// param dim_ice_min_speckle = 0.008  and is smoother
MATCH (r:Region {scene: $scene})
WHERE r.flagged = -1.0
  OR ($white_is_snow = 1.0 AND r.nir > $dim_ice_min_rise * r.green
    AND ((r.green > $sure_snow_visible AND r.clear_blue > $snow_blue_over_red * r.clear_red)
      OR (r.green > $dim_ice_min_green AND r.speckle > $dim_ice_min_speckle
        AND r.clear_blue > $shaded_snow_blue_over_red * r.clear_red)))
RETURN r.id AS id
