// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $trees_prior
// param trees_prior = -0.71  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// param black = 0.004  nothing is darker, so that ratios stay finite
// test leafy: ndvi > 0.803, spread 0.172, weight 1.02  leaves hide the ground
// test leaves_for_the_season: greenness > 0.503 above the scene's limit, spread 0.395, weight 0.58  green, for this scene and season
// test dark_red: red < 0.0404 reflectance, spread 0.0278, weight 0.82  crowns shade each other, so a canopy is dark in red
// test dark_green: green < 0.0815 reflectance, spread 0.0202, weight 0.74  a canopy is darker in green than grass is
// test dark_swir: swir1 < 0.19 reflectance, spread 0.0775, weight 0.19  a canopy is dark in the short-wave infrared
// test falling_swir: swir_slope < 0.459 times swir1, spread 0.0955, weight 0.78  wet leaves absorb more at the longer wavelength
// test darker_than_land: green_to_land < 0.98 times the land's, spread 0.31, weight 1.55  darker in green than the scene's land
// test darker_than_plants: green_to_plants < 1.05 times the plants', spread 0.386, weight 0.3  darker in green than the scene's other plants
// test crowns: nir_speckle > 0.00884, spread 0.0127, weight 1.02  crowns and gaps speckle the near infrared
// test rough: laws_energy > 0.00725, spread 0.0129, weight 0.67  a canopy is rougher than a sward
// test shaded: block_shading > -0.0878, spread 0.346, weight 1.15  its texture is light and shade, alike in every band
// test infrared_texture: infrared_share > 1.1 times the visible, spread 0.606, weight 1.06  rougher in the near infrared than in the visible
// test evenly_dark: light_contrast < 0.109, spread 0.0661, weight 1.18  its neighbours are as bright as it is
// test broad: pixels > 64 pixels, spread 160, weight 0.87  woods make large regions
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.clear_ndvi AS ndvi, r.greenness - $green_limit AS greenness, r.clear_red AS red,
  r.clear_green AS green, r.swir1 AS swir1, r.swir2 / (abs(r.swir1) + $black) AS swir_slope,
  r.clear_green / $usual_green AS green_to_land, r.clear_green / $plant_green AS green_to_plants,
  r.nir_speckle AS nir_speckle, r.laws_energy AS laws_energy, r.block_shading AS block_shading,
  r.block_nir_speckle / (r.block_speckle + $speckle_floor) AS infrared_share,
  r.light_contrast AS light_contrast, r.pixels AS pixels
