// class: water
// Open water, however muddy. Its own evidence is weighed with its neighbours'.
// pack: satellite_rgb
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.7  its neighbours look like water
// test steep: steep, weight -30  water cannot stand on its slope
// test clouded: among_white, weight -1.5  it lies among what may be clouds, whose shadows are dark and blue
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.water_evidence AS evidence, r.water_beside AS beside, r.is_steep AS steep,
  r.is_among_white AS among_white
