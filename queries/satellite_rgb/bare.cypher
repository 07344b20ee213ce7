// class: bare
// Soil, sand, rock and stubble. Its own evidence is weighed with its neighbours'.
// pack: satellite_rgb
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.7  its neighbours look like bare ground
// test white: white, weight 8  it is white, and wider than a roof
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.bare_evidence AS evidence, r.bare_beside AS beside, r.is_white AS white
