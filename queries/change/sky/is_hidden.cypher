// cue: is_hidden
// Cloud, shadow or snow hides the ground on either date. Snow that lies on both is the ground. So is
// what passes for shadow on one date and is as dark on the other, such as a lake's shore.
// dates: 2
// working: true
// param shadow_min_red = 0.012  reflectance
// param shadow_min_step = 0.15  of the near infrared
MATCH (r:Region {scene: $scene})
WHERE r.cover IN ['cloud', 'unknown'] OR r.before_cover IN ['cloud', 'unknown']
  OR ('shadow' IN [r.before_cover, r.cover]
    AND (r.before_cover = r.cover OR r.flagged = 2.0 OR r.before_flagged = 2.0
      OR abs(r.light_now - r.light_then) > $shadow_min_step * r.light_now
      OR abs(r.red_rise) > $shadow_min_red))
  OR (r.cover = 'snow') <> (r.before_cover = 'snow')
  OR r.is_passing_white OR r.is_veiled OR r.is_shaded
RETURN r.id AS id
