// class: lost_water
// Land lies where there was water, and has not been built on.
// dates: 2
// scheme: change_kind
// parent: changed
// order: 420
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.water_then = 1.0 AND r.cover <> 'built_up'
RETURN r.id AS id
