// class: new_water
// Water stands where there was land.
// dates: 2
// scheme: change_kind
// parent: changed
// order: 420
// param wet_max_leaf = 0.5  of the vegetation index; dark woods can pass for water
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.cover = 'water' AND r.leaf_now < $wet_max_leaf
RETURN r.id AS id
