// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// pack: satellite
// working: true
// needs: clear_ndvi
// method: odds $trees_prior
// param trees_prior = -0.92  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// param black = 0.004  nothing is darker, so that ratios stay finite
// test leafy: ndvi > 0.808, spread 0.161, weight 1.15  leaves hide the ground
// test leaves_for_the_season: extra_greenness > 0.517, spread 0.392, weight 0.61  green, for this scene and season
// test dark_red: red < 0.0388 reflectance, spread 0.0284, weight 0.71  crowns shade each other, so a canopy is dark in red
// test dark_green: green < 0.0813 reflectance, spread 0.0181, weight 0.91  a canopy is darker in green than grass is
// test not_lush: nir < 0.321 reflectance, spread 0.118, weight 0.37  gaps between crowns hold the near infrared below a crop's
// test dark_swir: swir1 < 0.186 reflectance, spread 0.0775, weight 0.13  a canopy is dark in the short-wave infrared
// test falling_swir: swir_slope < 0.458 times swir1, spread 0.0951, weight 0.82  wet leaves absorb more at the longer wavelength
// test darker_than_land: green_to_land < 0.965 times the land's, spread 0.306, weight 1.51  darker in green than the scene's land
// test darker_than_plants: green_to_plants < 1.05 times the plants', spread 0.386, weight 0.3  darker in green than the scene's other plants
// test crowns: nir_speckle > 0.00868, spread 0.0131, weight 0.94  crowns and gaps speckle the near infrared
// test rough: laws_energy > 0.00752, spread 0.0134, weight 0.6  a canopy is rougher than a sward
// test shaded: block_shading > -0.105, spread 0.342, weight 1.16  its texture is light and shade, alike in every band
// test infrared_texture: infrared_share > 1.05 times the visible, spread 0.599, weight 1.09  rougher in the near infrared than in the visible
// test evenly_dark: light_contrast < 0.116, spread 0.0652, weight 1.11  its neighbours are as bright as it is
// test broad: pixels > 67.9 pixels, spread 166, weight 0.88  woods make large regions
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.clear_ndvi AS ndvi, r.greenness - $green_limit AS extra_greenness, r.clear_red AS red,
  r.clear_green AS green, r.clear_nir AS nir, r.swir1 AS swir1,
  r.swir2 / (abs(r.swir1) + $black) AS swir_slope, r.clear_green / $usual_green AS green_to_land,
  r.clear_green / $plant_green AS green_to_plants, r.nir_speckle AS nir_speckle,
  r.laws_energy AS laws_energy, r.block_shading AS block_shading,
  r.block_nir_speckle / (r.block_speckle + $speckle_floor) AS infrared_share,
  r.light_contrast AS light_contrast, r.pixels AS pixels
