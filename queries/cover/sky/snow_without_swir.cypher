// cue: is_snow
// Ice absorbs the near infrared a little, and cloud does not. Where the sensor saturates that is
// hard to see, and white among leafless ground is taken for snow. In shade, snow is blue.
// without: swir1
// param snowy_min_share = 0.02  of the scene
// param snow_max_rise = 0.9  near infrared over green
// param saturated_snow_max_rise = 1.08  the same, among leafless ground
// param snowy_max_leafy = 0.15  share of the ground that is not white
// param sure_snow_visible = 0.35  reflectance
// param snow_blue_over_red = 0.85  the least; sand and rock are redder
// param snow_min_green = 0.2  reflectance
// param snow_min_nir = 0.13  reflectance
MATCH (r:Region {scene: $scene})
WHERE r.flagged = -1.0
  OR ($white_ground > $snowy_min_share
    AND ($white_rise < $snow_max_rise
      OR ($white_rise < $saturated_snow_max_rise AND $leafy_ground < $snowy_max_leafy))
    AND r.green > $snow_min_green AND r.nir > $snow_min_nir
    AND r.clear_blue > r.clear_red * CASE WHEN r.green > $sure_snow_visible
      THEN $snow_blue_over_red ELSE 1.0 END)
RETURN r.id AS id
