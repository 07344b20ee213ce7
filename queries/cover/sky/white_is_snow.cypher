// estimate: white_is_snow
// With no short-wave infrared, a scene's white is all snow (1) or all cloud (0). Ice absorbs the
// near infrared a little, and cloud does not. Where the sensor saturates that is hard to see, and
// white among leafless ground is taken for snow.
// pack: satellite
// param snowy_min_share = 0.02  of the scene
// param snow_max_rise = 0.9  near infrared over green
// param saturated_snow_max_rise = 1.08  the same, among leafless ground
// param snowy_max_leafy = 0.15  share of the ground that is not white
MATCH (s:Scene {scene: $scene})
RETURN CASE WHEN NOT 'swir1' IN s.bands AND $white_ground > $snowy_min_share
  AND ($white_rise < $snow_max_rise
    OR ($white_rise < $saturated_snow_max_rise AND $leafy_ground < $snowy_max_leafy))
  THEN 1.0 ELSE 0.0 END AS value
