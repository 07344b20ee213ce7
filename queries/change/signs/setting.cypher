// value: town_around, wood_around
// The shares of the ground around that are built up on the later date, and trees on both.
// dates: 2
// working: true
// method: nearby $change_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.cover = 'built_up' THEN 1.0 ELSE 0.0 END AS town_around,
  CASE WHEN r.cover = 'trees' AND r.before_cover = 'trees' THEN 1.0 ELSE 0.0 END AS wood_around
