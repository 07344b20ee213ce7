// value: change_score
// How far the two spectra are apart, where ordinary unchanged ground has 1. It is 0 if not seen.
// Large regions count for less than their area towards what is ordinary, and open water not at all.
// dates: 2
// method: alteration
// default: 0.0
MATCH (r:Region {scene: $scene})
WHERE NOT r.is_hidden
RETURN r.id AS id,
  CASE WHEN r.cover = 'water' AND r.before_cover = 'water' THEN 0.0 ELSE sqrt(r.pixels) END AS value
