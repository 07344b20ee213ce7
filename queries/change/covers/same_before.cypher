// class: *
// Unchanged ground had the cover that it has.
// dates: 2
// scheme: cover_before
// order: 460
// param unchanged_kinds = ['unchanged']  each kind that has one of these as its parent is added
MATCH (r:Region {scene: $scene})
WHERE r.change_kind IN $unchanged_kinds AND NOT r.cover IN ['cloud', 'shadow']
RETURN r.id AS id, r.cover AS name, r.cover_score AS score
