// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: satellite_rgb
// working: true
// method: odds $bare_prior
// param bare_prior = 0.6  log odds, before any test
// test brown: greenness < -0.0219, spread 0.0888, weight 1.14  redder than it is green
// test no_green_peak: green_peak < 0.0562, spread 0.0621, weight 0.93  it lacks the peak in green that leaves have
// test barer_than_district: peak_over_district < -0.00917, spread 0.0737, weight 0.58  it has less of that peak than the ground around it
// test bright: red > 0.145 reflectance, spread 0.0923, weight 0.88  dry soil and rock are bright in red
// test brighter_than_land: red_to_land > 1.21 times the land's, spread 1.15, weight 0.57  brighter in red than the scene's land
// test open_block: block_open > 0.85 share, spread 0.218, weight 0.13  little of its block is under plants
// test red_district: open_redness > 0.313, spread 0.0738, weight 1.4  the open ground of its district is red, as soil is
// test smooth_block: block_pantex < 0.0815, spread 0.0419, weight 0.68  its block lacks the contrast of roofs and streets
// test one_colour: block_colour_speckle < 0.0315, spread 0.0132, weight 1.08  the pixels around it have one colour
// test uncrowded: small_density < 0.143 share, spread 0.105, weight 0.84  few small regions crowd around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.greenness AS greenness, r.green_peak AS green_peak,
  r.green_peak - r.district_green_peak AS peak_over_district, r.clear_red AS red,
  r.clear_red / $usual_red AS red_to_land, r.block_open AS block_open,
  r.open_redness AS open_redness, r.block_pantex AS block_pantex,
  r.block_colour_speckle AS block_colour_speckle, r.small_density AS small_density
