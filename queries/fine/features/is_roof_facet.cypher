// cue: is_roof_facet
// A part of a roof. Where a layer gives its height, that decides.
// pack: fine, fine_rgb
// param facet_min_evidence = -0.7  log odds
// param facet_easing = 0.3  taken from that for each doubling of the pixel, which hides a roof's signs
// param least_cell_m = 0.55
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'built_up'
  AND (r.stands_tall OR (NOT r.lies_low AND r.roof_evidence
    > $facet_min_evidence - $facet_easing * log($cell_m / $least_cell_m) / log(2.0)))
RETURN r.id AS id
