// class: not_seen
// What is hidden on either date is never change.
// dates: 2
// scheme: change_kind
// order: 400
MATCH (r:Region {scene: $scene})
WHERE r.is_hidden
RETURN r.id AS id
