// value: cloudy_then, cloudy_now
// On each date, the share of the district that is under cloud or its shadow.
// dates: 2
// working: true
// method: nearby $cloudy_reach_m * $metre
// param cloudy_reach_m = 2000
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  CASE WHEN r.before_cover = 'cloud' OR r.before_is_shadow
    OR (r.is_passing_white AND r.own_blue < r.before_own_blue) THEN 1.0 ELSE 0.0 END AS cloudy_then,
  CASE WHEN r.cover = 'cloud' OR r.is_shadow
    OR (r.is_passing_white AND r.own_blue > r.before_own_blue) THEN 1.0 ELSE 0.0 END AS cloudy_now
