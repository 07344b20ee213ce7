// class: low_vegetation
// Grass, crops and scrub. Its own evidence is weighed with its neighbours'.
// pack: satellite_rgb
// parent: vegetation
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.7  its neighbours look like low plants
// test field: field, weight 0.5  it is large, smooth and straight-edged, as a field is
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.low_vegetation_evidence AS evidence, r.low_vegetation_beside AS beside,
  r.is_field AS field
