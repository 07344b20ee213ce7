// value: shade_then, shade_now
// The share of the light that is left on each date, where all bands fell, as they do in shade. A
// burn or a ploughed field is no darker in red; water keeps no red edge.
// working: true
// default: 1.0
// param shade_max_red = 0.9  red, over that of the other date
// param shade_min_leaf = 0.15  of the vegetation index
// param shade_leaf_kept = 0.3  of the other date's index, if that is less
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  CASE WHEN r.before_red < $shade_max_red * r.red
    AND (r.leaf_then > $shade_min_leaf OR r.leaf_then > $shade_leaf_kept * abs(r.leaf_now))
    THEN r.light_then / r.light_now END AS shade_then,
  CASE WHEN r.red < $shade_max_red * r.before_red
    AND (r.leaf_now > $shade_min_leaf OR r.leaf_now > $shade_leaf_kept * abs(r.leaf_then))
    THEN r.light_now / r.light_then END AS shade_now
