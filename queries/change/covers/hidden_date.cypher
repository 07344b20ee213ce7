// value: hidden_date
// Where only the two dates together show cloud or shadow: 1 if it is on the later, -1 on the earlier.
// dates: 2
// working: true
// order: 440
// default: 0.0
MATCH (r:Region {scene: $scene})
WHERE r.change_kind = 'not_seen' AND r.change_kind_rule <> 'corrected by a person'
  AND NOT any(cover IN [r.before_cover, r.cover] WHERE cover IN ['cloud', 'shadow', 'snow', 'unknown'])
RETURN r.id AS id, CASE WHEN CASE WHEN r.is_passing_white THEN r.own_blue > r.before_own_blue
  WHEN r.is_veiled THEN r.blue_rise > 0.0
  WHEN r.is_shaded OR r.cloudy_now + r.cloudy_then = 0.0 THEN r.light_now < r.light_then
  ELSE r.cloudy_now > r.cloudy_then END THEN 1.0 ELSE -1.0 END AS value
