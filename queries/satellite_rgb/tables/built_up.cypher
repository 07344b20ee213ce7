// value: built_up_evidence
// The weight of a region's own evidence for built-up ground, as log odds against the other classes.
// pack: satellite_rgb
// working: true
// method: odds $built_up_prior
// param built_up_prior = 0.03  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// test grey: redness < 0.179, spread 0.103, weight 0.98  roofs and paving are greyer than soil
// test leafless: yellowness_over_land < -0.0127, spread 0.1, weight 1.07  it absorbs less blue than the scene's land
// test pale: blue_to_land > 1.82 times the land's, spread 1.2, weight 1.05  brighter in blue than the scene's land, as roofs are
// test line: elongation > 4.8 times its width, spread 6.26, weight 0.34  long and thin, as a street is
// test open_block: block_open > 0.822 share, spread 0.309, weight 0.73  little of its block is under plants
// test tiled_block: block_green_peak < 0.0262, spread 0.0663, weight 0.58  tile and asphalt lack the peak in green of soil and plants
// test speckled_block: block_speckle > 0.0279, spread 0.016, weight 0.71  roofs and streets make single pixels stand out around it
// test open_district: district_open > 0.541 share, spread 0.385, weight 0.78  little of its district is under plants
// test grey_district: open_redness < 0.245, spread 0.0922, weight 0.3  the open ground of its district is grey
// test tiled_district: open_green_peak < 0.0586, spread 0.0362, weight 0.53  the open ground of its district has no peak in green
// test patchwork: district_patchwork > 0.025, spread 0.0285, weight 0.75  the regions of its district differ in colour
// test roofs: district_roofs > 0.0055 share, spread 0.0482, weight 0.96  bright spots are scattered over its district
// test no_swell: swell < 1.68 times the speckle, spread 0.899, weight 1.77  the district has no broad patches of light and dark, as hills have
// test resolved: pixel_m < 19.8 m, spread 9.32, weight 1.62  the pixels are fine enough for texture to mean streets
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.redness AS redness, r.yellowness - $usual_yellowness AS yellowness_over_land,
  r.clear_blue / $usual_blue AS blue_to_land, r.elongation AS elongation,
  r.block_open AS block_open, r.block_green_peak AS block_green_peak,
  r.block_speckle AS block_speckle, r.district_open AS district_open,
  r.open_redness AS open_redness, r.open_green_peak AS open_green_peak,
  r.district_patchwork AS district_patchwork, r.district_roofs AS district_roofs,
  r.district_swell / (r.district_speckle + $speckle_floor) AS swell, $pixel_m / $metre AS pixel_m
