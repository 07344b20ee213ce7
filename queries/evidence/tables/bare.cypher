// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: satellite
// working: true
// needs: clear_ndvi
// method: odds $bare_prior
// param bare_prior = 0.71  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// test field: is_field, weight 0.13  large, smooth and straight-edged
// test cue: leafless, weight 0.31  it fails Baraldi's cue for vegetation
// test broad_grain: swell > 1.14 times the speckle, spread 2.09, weight 0.45  light and dark lie in broad patches, as on hills and fields
// test rugged: district_relief > 0.0442, spread 0.0464, weight 0.93  the land around it is in light and shade
// test leafless: ndvi < 0.291, spread 0.237, weight 1.4  few leaves
// test dry_for_the_season: extra_greenness < 0.12, spread 0.279, weight 1.12  not green, for this scene and season
// test barer_than_district: ndvi_over_district < 0.0486, spread 0.211, weight 0.83  it has less leaf than the land around it
// test brown: green_over_red < 0.827 times, spread 0.177, weight 0.74  redder than it is green
// test redder_than_open_ground: redness_over_open > 0.0994, spread 0.0936, weight 1.23  redder than the scene's other open ground
// test one_colour: colour_speckle < 0.0365, spread 0.0167, weight 0.47  one pixel has the colour of the next
// test smooth_block: block_nir_speckle < 0.037, spread 0.0152, weight 0.46  the ground around it is smooth
// test distinct: light_contrast > 0.0208, spread 0.0693, weight 0.34  it stands out from its neighbours, as a plot or a slope does
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_field AS is_field, NOT r.is_vegetation AS leafless,
  r.district_swell / (r.district_speckle + $speckle_floor) AS swell,
  r.district_relief AS district_relief, r.clear_ndvi AS ndvi,
  r.greenness - $green_limit AS extra_greenness, r.clear_ndvi - r.district_ndvi AS ndvi_over_district,
  r.clear_green / r.clear_red AS green_over_red, r.redness - $usual_redness AS redness_over_open,
  r.colour_speckle AS colour_speckle, r.block_nir_speckle AS block_nir_speckle,
  r.light_contrast AS light_contrast
