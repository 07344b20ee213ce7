// value: shade_then, shade_now
// The share of the light that is left on each date, where it fell as it does in shade: in red too,
// unlike a burn or a ploughed field, but not far more in red, as from soil to trees.
// dates: 2
// working: true
// default: 1.0
// param shade_max_red = 0.9  red, over that of the other date
// param shade_max_leaves = 0.12  how much higher the vegetation index may be in shade
// param shade_min_leaf = 0.15  of the vegetation index; water keeps no red edge
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  CASE WHEN r.before_red < $shade_max_red * r.red AND -r.leaf_rise < $shade_max_leaves
    AND (r.leaf_then > $shade_min_leaf OR r.leaf_rise < $shade_max_leaves)
    THEN r.light_then / r.light_now END AS shade_then,
  CASE WHEN r.red < $shade_max_red * r.before_red AND r.leaf_rise < $shade_max_leaves
    AND (r.leaf_now > $shade_min_leaf OR -r.leaf_rise < $shade_max_leaves)
    THEN r.light_now / r.light_then END AS shade_now
