// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: satellite_rgb
// working: true
// method: odds $trees_prior
// param trees_prior = -1.44  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// param texture_floor = 0.02  reflectance, as in the measures of speckle
// test leafy: yellowness > 0.0918, spread 0.09, weight 0.9  leaves absorb blue more than green
// test leafier_than_land: yellowness_over_land > -0.0545, spread 0.0571, weight 1.76  it absorbs more blue than the scene's land
// test dark_red: red < 0.0544 reflectance, spread 0.0361, weight 0.33  crowns shade each other, so a canopy is dark in red
// test dark_blue: blue_to_land < 0.915 times the land's, spread 0.289, weight 1.57  darker in blue than the scene's land
// test darker_than_land: green_to_land < 1.12 times the land's, spread 0.367, weight 0.62  darker in green than the scene's land
// test darker_than_plants: green_to_plants < 1.14 times the plants', spread 0.311, weight 1.22  darker in green than the scene's other plants
// test green_block: block_greenness > 0.127, spread 0.116, weight 1.29  its block is greener than it is red
// test leafy_block: block_green_peak > 0.139, spread 0.124, weight 0.93  its block has the peak in green that leaves have
// test crowns: variation > 0.0469 share of its green, spread 0.0351, weight 0.9  crowns and gaps vary its brightness
// test fine_grain: grain < 3.09 times the speckle, spread 0.679, weight 0.74  its texture is of single pixels, not of plots
// test no_streets: pantex < 0.0832, spread 0.0511, weight 1.07  it lacks the contrast of roofs and streets
// test evenly_dark: light_contrast < 0.182, spread 0.0839, weight 1.08  its neighbours are as bright as it is
// test broad: block_size > 3.97 log pixels, spread 1.28, weight 0.28  woods make large regions
// test unfarmed: district_straightness < 0.155 share, spread 0.0814, weight 1.12  few straight edges lie around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.yellowness AS yellowness, r.yellowness - $usual_yellowness AS yellowness_over_land,
  r.clear_red AS red, r.clear_blue / $usual_blue AS blue_to_land,
  r.clear_green / $usual_green AS green_to_land, r.clear_green / $plant_green AS green_to_plants,
  r.block_greenness AS block_greenness, r.block_green_peak AS block_green_peak,
  r.green_sd / (r.clear_green + $texture_floor) AS variation,
  r.block_pantex / (r.block_speckle + $speckle_floor) AS grain, r.pantex AS pantex,
  r.light_contrast AS light_contrast, r.block_size AS block_size,
  r.district_straightness AS district_straightness
