// class: built_up
// Roofs and paving, with the gardens between them. Its own evidence is weighed with its neighbours'.
// pack: satellite
// needs: built_up_evidence
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.5  its neighbours look like built-up ground
// test paving: paving, weight 4  it passes the physical test for asphalt and concrete
// test vegetation: vegetation, weight -1  it has Baraldi's cue for vegetation, as a park has
// test wild: wild, weight -3  it lies in hills that have no sure town
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.built_up_evidence AS evidence, r.built_up_beside AS beside,
  r.is_paving AS paving, r.is_vegetation AS vegetation, r.is_wild AS wild
