// class: other_change
// It has changed, and no other kind fits better.
// dates: 2
// scheme: change_kind
// parent: changed
// method: odds
// order: 410
// test altered: altered, weight 0.1  its two spectra are far apart
MATCH (r:Region {scene: $scene})
WHERE r.is_altered
RETURN r.id AS id, r.is_altered AS altered
