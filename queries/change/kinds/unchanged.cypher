// class: unchanged
// Ground is unchanged until a later rule says otherwise.
// scheme: change_kind
// order: 400
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden AND NOT r.is_altered
RETURN r.id AS id
