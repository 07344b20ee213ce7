// value: built_up_evidence
// The weight of a region's own evidence for built-up ground, as log odds against the other classes.
// pack: satellite
// working: true
// needs: clear_ndvi
// method: odds $built_up_prior
// param built_up_prior = -0.55  log odds, before any test
// param cloud_edge_m = 300  shade under the edge of a cloud looks the same
// param speckle_floor = 0.002  so that ratios stay finite
// param black = 0.004  nothing is darker, so that ratios stay finite
// test crowded: is_gathering, weight 0.17  Baraldi's cue: many small regions crowd together
// test line: is_very_thin, weight 0.51  Baraldi's cue: as thin as a road
// test leafless: ndvi < 0.291, spread 0.257, weight 0.7  few leaves
// test white: blue > 0.0529 reflectance, spread 0.056, weight 0.38  bright in blue, as pale roofs are
// test no_swell: swell < 1.4 times the speckle, spread 1.07, weight 1.43  the district has no broad patches of light and dark, as hills have
// test clear_sky: clear_sky, weight 0.64  no cloud is near, whose edge is pale and ragged
// test grey: redness < 0.18, spread 0.124, weight 0.77  roofs and paving are greyer than soil
// test no_green_peak: green_peak < 0.0389, spread 0.0799, weight 0.89  tile and asphalt lack the peak in green of soil and plants
// test level_swir: swir_slope > 0.6 times swir1, spread 0.196, weight 0.51  level across the short-wave infrared, where clay and straw fall
// test dim_infrared: nir_to_land < 0.974 times the land's, spread 0.341, weight 1.3  darker in the near infrared than the scene's land
// test bright: red_to_land > 1.64 times the land's, spread 1.43, weight 1.8  brighter in red than the scene's land
// test contrast: pantex > 0.0541, spread 0.048, weight 0.92  it has contrast in every direction, where a field's edge has it in one
// test speckled_block: block_speckle > 0.0273, spread 0.0148, weight 0.54  roofs and streets make single pixels stand out around it
// test colourful_block: block_colour_speckle > 0.0213, spread 0.0135, weight 0.62  the pixels around it differ in colour, as roofs do
// test open_block: block_open > 0.863 share, spread 0.294, weight 1.06  little of its block is under plants
// test grey_block: block_redness < 0.206, spread 0.108, weight 0.79  the open ground of its block is grey
// test shadows: block_shadows > 0.00606 share, spread 0.0694, weight 0.61  small shadows lie beside what may cast them
// test speckled_district: district_speckle > 0.0226, spread 0.0134, weight 0.82  the open ground of its district is speckled
// test tiled_district: district_green_peak < 0.0396, spread 0.0368, weight 0.76  the open ground of its district has no peak in green
// test roofs: district_roofs > 0.00755 share, spread 0.032, weight 1.42  bright spots are scattered over its district
// test resolved: pixel_m < 20.4 m, spread 9.95, weight 1.61  the pixels are fine enough for texture to mean streets
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_gathering AS is_gathering, r.is_very_thin AS is_very_thin, r.clear_ndvi AS ndvi,
  r.clear_blue AS blue, r.district_swell / (r.district_speckle + $speckle_floor) AS swell,
  NOT coalesce(r.cloud_distance_m < $cloud_edge_m * $metre, false) AS clear_sky,
  r.redness AS redness, r.green_peak AS green_peak, r.swir2 / (abs(r.swir1) + $black) AS swir_slope,
  r.clear_nir / $usual_nir AS nir_to_land, r.clear_red / $usual_red AS red_to_land,
  r.pantex AS pantex, r.block_speckle AS block_speckle,
  r.block_colour_speckle AS block_colour_speckle, r.block_open AS block_open,
  r.block_redness AS block_redness, r.block_shadows AS block_shadows,
  r.district_speckle AS district_speckle, r.district_green_peak AS district_green_peak,
  r.district_roofs AS district_roofs, $pixel_m / $metre AS pixel_m
