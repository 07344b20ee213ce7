// class: lost_water
// Land lies where there was water, and has not been built on.
// dates: 2
// scheme: change_kind
// parent: changed
// order: 420
// param wet_max_leaf = 0.5  of the vegetation index; dark woods can pass for water
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.before_cover = 'water' AND r.leaf_then < $wet_max_leaf
  AND r.cover <> 'built_up'
RETURN r.id AS id
