// value: low_vegetation_evidence
// The weight of a region's own evidence for low plants, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $low_vegetation_prior
// param low_vegetation_prior = 0.4  log odds, before any test
// test cue: is_vegetation, weight 0  Baraldi's cue: near infrared far above red
// test field: is_field, weight 0  large, smooth and straight-edged
// test leafy: ndvi > 0.573, spread 0.235, weight 0.43  leaves cover the soil
// test green_for_the_season: greenness > 0.167 above the scene's limit, spread 0.392, weight 0.86  green, for this scene and season
// test green_to_the_eye: green_over_red > 0.842 times, spread 0.423, weight 0.5  greener than it is red
// test pale: green > 0.0663 reflectance, spread 0.0308, weight 0.69  with no crowns to shade it, it is pale in green
// test lush: nir_to_plants > 0.752 times the plants', spread 0.521, weight 0.68  as bright in the near infrared as the scene's plants
// test smooth: laws_energy < 0.0176, spread 0.0115, weight 0.48  a sward is smooth
// test no_crowns: nir_speckle < 0.0277, spread 0.0148, weight 0.55  no crowns speckle the near infrared
// test thin_patches: shading < 0.394, spread 0.73, weight 0.24  where it thins, red rises and the near infrared falls
// test unshaded: block_shading < 0.355, spread 0.589, weight 0.75  the texture around it is not that of light and shade
// test farmed: district_straightness > 0.137 share, spread 0.108, weight 0.69  straight edges lie around it
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_vegetation AS is_vegetation, r.is_field AS is_field, r.clear_ndvi AS ndvi,
  r.greenness - $green_limit AS greenness, r.clear_green / r.clear_red AS green_over_red,
  r.clear_green AS green, r.clear_nir / $plant_nir AS nir_to_plants, r.laws_energy AS laws_energy,
  r.nir_speckle AS nir_speckle, r.shading AS shading, r.block_shading AS block_shading,
  r.district_straightness AS district_straightness
