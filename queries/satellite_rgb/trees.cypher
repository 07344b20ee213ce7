// class: trees
// A canopy, in leaf or not. Its own evidence is weighed with its neighbours'.
// pack: satellite_rgb
// parent: vegetation
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.7  its neighbours look like trees
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.trees_evidence AS evidence, r.trees_beside AS beside
