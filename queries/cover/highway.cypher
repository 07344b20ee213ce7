// class: built_up
// A road's dry verges make it look like soil, but soil seldom lies in a long line.
// pack: satellite
// order: 205
// param highway_min_elongation = 9  length over width
// param highway_min_length_m = 500
// param highway_max_doubt = 3  the lead of the evidence for bare ground over that for built-up
// param highway_score = 55
// param highway_min_leafy = 0.6  of the scene's land; in dry land, ridges and washes are long too
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'bare' AND $leafy_ground > $highway_min_leafy
  AND r.elongation >= $highway_min_elongation
  AND r.length_m >= $highway_min_length_m
  AND r.bare_evidence - r.built_up_evidence < $highway_max_doubt
RETURN r.id AS id, $highway_score AS score
