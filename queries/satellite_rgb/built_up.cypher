// class: built_up
// Roofs and paving, with the gardens between them. Its own evidence is weighed with its neighbours'.
// pack: satellite_rgb
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.7  its neighbours look like built-up ground
// test clouded: among_white, weight -2  it lies among what may be clouds, whose edges are pale and ragged
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.built_up_evidence AS evidence, r.built_up_beside AS beside,
  r.is_among_white AS among_white
