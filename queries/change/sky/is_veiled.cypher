// cue: is_veiled
// Thin cloud: among clouds, ground that is brighter on that date, by nearly as much in blue as in red.
// dates: 2
// working: true
// param cloudy_min_share = 0.015  of the district
// param thin_cloud_min_blue = 0.02  reflectance
// param thin_cloud_min_ratio = 0.78  blue's rise over red's; bared soil gains more red
// param thin_cloud_min_light = 0.95  near infrared, over that of the other date
MATCH (r:Region {scene: $scene})
WHERE (r.cloudy_now > $cloudy_min_share AND r.blue_rise > $thin_cloud_min_blue
    AND r.blue_rise > $thin_cloud_min_ratio * r.red_rise
    AND r.light_now > $thin_cloud_min_light * r.light_then)
  OR (r.cloudy_then > $cloudy_min_share AND -r.blue_rise > $thin_cloud_min_blue
    AND -r.blue_rise > -$thin_cloud_min_ratio * r.red_rise
    AND r.light_then > $thin_cloud_min_light * r.light_now)
RETURN r.id AS id
