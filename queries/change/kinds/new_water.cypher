// class: new_water
// Water stands where there was land.
// scheme: change_kind
// parent: changed
// order: 420
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.cover = 'water'
RETURN r.id AS id
