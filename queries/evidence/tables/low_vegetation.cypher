// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.21  log odds, before any test
// test leafy: ndvi > 0.583, spread 0.236, weight 0.31  leaves cover the soil
// test green_for_the_season: greenness > 0.21 above the scene's limit, spread 0.39, weight 0.91  green, for this scene and season
// test green_to_the_eye: green_over_red > 0.81 times, spread 0.354, weight 0.88  greener than it is red
// test pale: green > 0.0665 reflectance, spread 0.0291, weight 0.72  with no crowns to shade it, it is pale in green
// test lush: nir_to_plants > 0.774 times the plants', spread 0.533, weight 0.7  as bright in the near infrared as the scene's plants
// test smooth: laws_energy < 0.0186, spread 0.0117, weight 0.49  a sward is smooth
// test no_crowns: nir_speckle < 0.0301, spread 0.0148, weight 0.36  no crowns speckle the near infrared
// test thin_patches: shading < 0.342, spread 0.745, weight 0.36  where it thins, red rises and the near infrared falls
// test unshaded: block_shading < 0.38, spread 0.592, weight 0.89  the texture around it is not that of light and shade
// test farmed: district_straightness > 0.127 share, spread 0.105, weight 0.77  straight edges lie around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.clear_ndvi AS ndvi, r.greenness - $green_limit AS greenness,
  r.clear_green / r.clear_red AS green_over_red, r.clear_green AS green,
  r.clear_nir / $plant_nir AS nir_to_plants, r.laws_energy AS laws_energy,
  r.nir_speckle AS nir_speckle, r.shading AS shading, r.block_shading AS block_shading,
  r.district_straightness AS district_straightness
