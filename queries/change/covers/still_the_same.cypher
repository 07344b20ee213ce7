// class: *
// Whatever other rules have made of the kinds, ground that has not changed has one cover.
// dates: 2
// scheme: cover_before
// order: 595
MATCH (r:Region {scene: $scene})
WHERE NOT r.changed AND r.change_kind <> 'not_seen' AND r.cover_before <> r.cover
RETURN r.id AS id, r.cover AS name, r.cover_score AS score
