// cue: is_shaded
// A shadow that one date alone does not show: the nearer to a cloud, the lighter it may be.
// working: true
// param edge_reach_m = 100
// param edge_max_light = 0.85  of the other date's
// param cast_reach_m = 3000
// param cast_max_light = 0.6
MATCH (r:Region {scene: $scene})
WHERE (r.cloud_now_m < $edge_reach_m * $metre AND r.shade_now < $edge_max_light)
  OR (r.cloud_then_m < $edge_reach_m * $metre AND r.shade_then < $edge_max_light)
  OR (r.cloud_now_m < $cast_reach_m * $metre AND r.shade_now < $cast_max_light)
  OR (r.cloud_then_m < $cast_reach_m * $metre AND r.shade_then < $cast_max_light)
RETURN r.id AS id
