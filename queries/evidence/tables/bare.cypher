// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $bare_prior
// param bare_prior = 0.74  log odds, before any test
// test field: is_field, weight 0.4  large, smooth and straight-edged
// test leafless: ndvi < 0.332, spread 0.241, weight 0.72  few leaves
// test dry_for_the_season: greenness < -0.00363 above the scene's limit, spread 0.343, weight 0.73  not green, for this scene and season
// test barer_than_district: ndvi_over_district < 0.00743, spread 0.22, weight 0.85  it has less leaf than the land around it
// test brown: green_over_red < 0.937 times, spread 0.194, weight 1.03  redder than it is green
// test red: redness > 0.191, spread 0.136, weight 0  soil is much brighter in red than in blue
// test redder_than_open_ground: redness_over_open > 0.0705, spread 0.103, weight 1.3  redder than the scene's other open ground
// test bright: red_to_land > 1.39 times the land's, spread 1.14, weight 0.66  brighter in red than the scene's land
// test one_colour: colour_speckle < 0.033, spread 0.0164, weight 0.75  one pixel has the colour of the next
// test smooth_block: block_nir_speckle < 0.0341, spread 0.0159, weight 0.25  the ground around it is smooth
// test open_block: block_open > 0.601 share, spread 0.286, weight 0.6  open ground lies around it
// test distinct: light_contrast > 0.0314, spread 0.0622, weight 0.98  it stands out from its neighbours, as a plot or a slope does
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_field AS is_field, r.clear_ndvi AS ndvi, r.greenness - $green_limit AS greenness,
  r.clear_ndvi - r.district_ndvi AS ndvi_over_district,
  r.clear_green / r.clear_red AS green_over_red, r.redness AS redness,
  r.redness - $usual_redness AS redness_over_open, r.clear_red / $usual_red AS red_to_land,
  r.colour_speckle AS colour_speckle, r.block_nir_speckle AS block_nir_speckle,
  r.block_open AS block_open, r.light_contrast AS light_contrast
