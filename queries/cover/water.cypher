// class: water
// Open water, however muddy. Its own evidence is weighed with its neighbours'.
// pack: satellite
// needs: water_evidence
// method: odds
// order: 200
// test own: evidence, weight 1  the sum of its own tests
// test beside: beside > 0.3 share, spread 0.4, weight 0.5  its neighbours look like water
// test open: open_water, weight 6  it passes the physical test for open water
// test small: small_water, weight 2  it passes the physical test for a pond or a stream
// test steep: steep, weight -30  water cannot stand on its slope
// test wild: wild, weight -2  it lies in dry or snowy hills, whose shadows look like water
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.water_evidence AS evidence, r.water_beside AS beside,
  r.is_open_water AS open_water, r.is_small_water AS small_water, r.is_steep AS steep,
  r.is_wild AS wild
