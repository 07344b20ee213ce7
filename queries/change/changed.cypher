// cue: changed
// It was seen on both dates, and more than the season has changed it.
// dates: 2
// param unchanged_kinds = ['unchanged']  each kind that has one of these as its parent is added
MATCH (r:Region {scene: $scene})
WHERE NOT r.change_kind IN $unchanged_kinds AND NOT r.change_kind IN ['not_seen', 'unknown']
RETURN r.id AS id
