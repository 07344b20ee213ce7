// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: satellite_rgb
// working: true
// method: odds $low_vegetation_prior
// param low_vegetation_prior = -0.05  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// test leafy: yellowness > 0.216, spread 0.0887, weight 0.68  leaves absorb blue more than green
// test leafier_than_land: yellowness_over_land > -0.0161, spread 0.0768, weight 0.8  it absorbs more blue than the scene's land
// test green: greenness > -0.069, spread 0.167, weight 0.78  greener than it is red
// test greener_than_land: greenness_over_land > 0.00419, spread 0.158, weight 0.81  greener than the scene's land
// test greener_than_district: redness_over_district < -0.0421, spread 0.0996, weight 0.77  less red than the ground around it
// test green_block: block_greenness > -0.0346, spread 0.116, weight 1.62  its block is greener than it is red
// test dark_blue: blue_to_land < 1.15 times the land's, spread 0.447, weight 1.45  darker in blue than soil and paving
// test pale: green > 0.0587 reflectance, spread 0.0301, weight 0.71  with no crowns to shade it, it is pale in green
// test paler_than_plants: green_to_plants > 1.09 times the plants', spread 0.616, weight 0.66  paler in green than the scene's other plants
// test smooth: pantex < 0.073, spread 0.0399, weight 0.93  a sward has little contrast
// test thin_patches: colour_share > 0.876 times the speckle, spread 0.381, weight 1.02  where it thins, its colour changes more than its light
// test unshaded: light_contrast < 0.157, spread 0.0805, weight 0.72  its neighbours are lit as it is
// test no_roofs: district_roofs < 0.0675 share, spread 0.0514, weight 0.56  few bright spots lie in its district
// test farmed: district_straightness > 0.0901 share, spread 0.103, weight 0.14  straight edges lie around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.yellowness AS yellowness, r.yellowness - $usual_yellowness AS yellowness_over_land,
  r.greenness AS greenness, r.greenness - $usual_greenness AS greenness_over_land,
  r.redness - r.district_redness AS redness_over_district, r.block_greenness AS block_greenness,
  r.clear_blue / $usual_blue AS blue_to_land, r.clear_green AS green,
  r.clear_green / $plant_green AS green_to_plants, r.pantex AS pantex,
  r.colour_speckle / (r.speckle + $speckle_floor) AS colour_share,
  r.light_contrast AS light_contrast, r.district_roofs AS district_roofs,
  r.district_straightness AS district_straightness
