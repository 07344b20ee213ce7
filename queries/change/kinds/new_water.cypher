// class: new_water
// Water stands where there was land.
// dates: 2
// scheme: change_kind
// parent: changed
// order: 420
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.water_now = 1.0
RETURN r.id AS id
