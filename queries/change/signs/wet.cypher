// value: water_then, water_now
// 1 where a date alone shows open water. Dark woods and flooded crops can pass for it, but have
// more leaves, or are brighter in the near infrared.
// dates: 2
// working: true
// param open_max_leaf = 0.25  of the vegetation index
// param wet_max_leaf = 0.5
// param wet_max_light = 0.11  reflectance
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  CASE WHEN r.before_cover = 'water' AND (r.leaf_then < $open_max_leaf
    OR (r.leaf_then < $wet_max_leaf AND r.light_then < $wet_max_light)) THEN 1.0 ELSE 0.0 END AS water_then,
  CASE WHEN r.cover = 'water' AND (r.leaf_now < $open_max_leaf
    OR (r.leaf_now < $wet_max_leaf AND r.light_now < $wet_max_light)) THEN 1.0 ELSE 0.0 END AS water_now
