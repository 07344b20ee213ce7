// value: built_up_evidence
// The weight of a region's own evidence for built-up ground, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $built_up_prior
// param built_up_prior = -0.55  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// param black = 0.004  nothing is darker, so that ratios stay finite
// param plant_ndvi = 0.35
// test crowded: is_gathering, weight 0.09  Baraldi's cue: many small regions crowd together
// test line: is_very_thin, weight 0.44  Baraldi's cue: as thin as a road
// test paved: paved, weight 0.36  as grey as paving, among green land
// test grey: redness < 0.202, spread 0.136, weight 0.71  roofs and paving are greyer than soil
// test no_green_peak: green_peak < 0.0204, spread 0.0759, weight 0.79  tile and asphalt lack the peak in green of soil and plants
// test level_swir: swir_slope > 0.582 times swir1, spread 0.193, weight 0.56  level across the short-wave infrared, where clay and straw fall
// test dim_infrared: nir_to_land < 1.01 times the land's, spread 0.334, weight 1.44  darker in the near infrared than the scene's land
// test bright: red_to_land > 1.84 times the land's, spread 1.26, weight 1.65  brighter in red than the scene's land
// test bluer: blue_lift > 0.86 times the neighbours', spread 0.357, weight 0.43  as bright in blue as its neighbours, or brighter
// test contrast: pantex > 0.0623, spread 0.0506, weight 0.67  it has contrast in every direction, where a field's edge has it in one
// test mottled: local_texture > 0.0207 reflectance, spread 0.00616, weight 0.45  one pixel differs from the next
// test speckled: speckle_to_land > 0.893 times the land's, spread 0.695, weight 0.51  more speckled than the scene's land
// test speckled_block: block_speckle > 0.0291, spread 0.0141, weight 0.55  roofs and streets make single pixels stand out around it
// test colourful_block: block_colour_speckle > 0.0224, spread 0.0125, weight 0.86  the pixels around it differ in colour, as roofs do
// test open_block: block_open > 0.798 share, spread 0.29, weight 1.28  little of its block is under plants
// test grey_block: block_redness < 0.22, spread 0.106, weight 0.77  the open ground of its block is grey
// test shadows: block_shadows > -0.000572 share, spread 0.0694, weight 0.45  small shadows lie beside what may cast them
// test speckled_district: district_speckle > 0.0267, spread 0.0136, weight 0.72  the open ground of its district is speckled
// test fine_grain: grain > 0.311, spread 0.0901, weight 1.06  the district's texture is finer than that of hills
// test tiled_district: district_green_peak < 0.0371, spread 0.0392, weight 0.73  the open ground of its district has no peak in green
// test roofs: district_roofs > 0.012 share, spread 0.0411, weight 1.25  bright spots are scattered over its district
// test resolved: pixel_m < 21.5 m, spread 10.2, weight 1.5  the pixels are fine enough for texture to mean streets
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_gathering AS is_gathering, r.is_very_thin AS is_very_thin,
  r.is_grey AND r.district_ndvi > $plant_ndvi AS paved, r.redness AS redness,
  r.green_peak AS green_peak, r.swir2 / (abs(r.swir1) + $black) AS swir_slope,
  r.clear_nir / $usual_nir AS nir_to_land, r.clear_red / $usual_red AS red_to_land,
  r.blue_lift AS blue_lift, r.pantex AS pantex, r.local_texture AS local_texture,
  r.speckle / ($usual_speckle + $speckle_floor) AS speckle_to_land,
  r.block_speckle AS block_speckle, r.block_colour_speckle AS block_colour_speckle,
  r.block_open AS block_open, r.block_redness AS block_redness, r.block_shadows AS block_shadows,
  r.district_speckle AS district_speckle,
  r.district_speckle / (r.district_pantex + $speckle_floor) AS grain,
  r.district_green_peak AS district_green_peak, r.district_roofs AS district_roofs,
  $pixel_m / $metre AS pixel_m
