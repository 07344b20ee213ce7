// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// pack: satellite
// working: true
// needs: clear_ndvi
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.25  log odds, before any test
// test leafy: ndvi > 0.584, spread 0.234, weight 0.35  leaves cover the soil
// test green_for_the_season: extra_greenness > 0.22, spread 0.386, weight 0.93  green, for this scene and season
// test green_to_the_eye: green_over_red > 0.808 times, spread 0.368, weight 0.84  greener than it is red
// test pale: green > 0.0701 reflectance, spread 0.0258, weight 0.82  with no crowns to shade it, it is pale in green
// test lush: nir_to_plants > 0.752 times the plants', spread 0.528, weight 0.59  as bright in the near infrared as the scene's plants
// test smooth: laws_energy < 0.0186, spread 0.0117, weight 0.54  a sward is smooth
// test no_crowns: nir_speckle < 0.0294, spread 0.0146, weight 0.36  no crowns speckle the near infrared
// test thin_patches: shading < 0.438, spread 0.769, weight 0.34  where it thins, red rises and the near infrared falls
// test unshaded: block_shading < 0.448, spread 0.607, weight 0.89  the texture around it is not that of light and shade
// test farmed: district_straightness > 0.137 share, spread 0.11, weight 0.68  straight edges lie around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.clear_ndvi AS ndvi, r.greenness - $green_limit AS extra_greenness,
  r.clear_green / r.clear_red AS green_over_red, r.clear_green AS green,
  r.clear_nir / $plant_nir AS nir_to_plants, r.laws_energy AS laws_energy,
  r.nir_speckle AS nir_speckle, r.shading AS shading, r.block_shading AS block_shading,
  r.district_straightness AS district_straightness
