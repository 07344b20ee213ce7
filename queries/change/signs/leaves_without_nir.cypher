// value: leaf_then, leaf_now, light_then, light_now
// In visible colour: green against red, on about the scale of NDVI; and green for the light. Water
// is often green, and has no leaves.
// dates: 2
// without: nir
// working: true
// param least_light = 0.005  reflectance
// param grey_leaf = 0.3  the index of ground that is as red as it is green
// param leaf_per_green = 2.0
MATCH (r:Region {scene: $scene})
WITH r, abs(r.before_green) + $least_light AS earlier, abs(r.green) + $least_light AS later
RETURN r.id AS id, earlier AS light_then, later AS light_now,
  CASE WHEN r.before_cover = 'water' THEN 0.0 ELSE $grey_leaf
    + $leaf_per_green * (r.before_green - r.before_red) / (earlier + abs(r.before_red)) END AS leaf_then,
  CASE WHEN r.cover = 'water' THEN 0.0 ELSE $grey_leaf
    + $leaf_per_green * (r.green - r.red) / (later + abs(r.red)) END AS leaf_now
