// cue: is_roof_facet
// A part of a roof. Where a layer gives its height, that decides.
// pack: fine, fine_rgb
// param roof_min_evidence = -0.5  log odds
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'built_up'
  AND (r.stands_tall OR (r.roof_evidence > $roof_min_evidence AND NOT r.lies_low))
RETURN r.id AS id
