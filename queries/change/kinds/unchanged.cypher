// class: unchanged
// It was seen on both dates, and looks as it did.
// dates: 2
// scheme: change_kind
// order: 400
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND NOT r.is_altered
RETURN r.id AS id
