// class: built_up
// Clay tiles and brown shingles have the colour of soil, but soil casts no shadow.
// pack: fine, fine_rgb
// order: 205
// param roof_min_evidence = -0.5  log odds
// param roof_score = 70
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'bare' AND r.roof_evidence > $roof_min_evidence AND NOT r.lies_low
RETURN r.id AS id, $roof_score AS score
