// value: trees_evidence
// The weight of a region's own evidence for trees, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $trees_prior
// param trees_prior = -0.56  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// param black = 0.004  nothing is darker, so that ratios stay finite
// test cue: is_vegetation, weight 0.05  Baraldi's cue: near infrared far above red
// test leafy: ndvi > 0.8, spread 0.18, weight 0.88  leaves hide the ground
// test dark_red: red < 0.0418 reflectance, spread 0.0263, weight 1.38  crowns shade each other, so a canopy is dark in red
// test dark_green: green < 0.063 reflectance, spread 0.0252, weight 0.14  a canopy is darker in green than grass is
// test dark_swir: swir1 < 0.181 reflectance, spread 0.0813, weight 0.47  a canopy is dark in the short-wave infrared
// test falling_swir: swir_slope < 0.469 times swir1, spread 0.105, weight 0.93  wet leaves absorb more at the longer wavelength
// test darker_than_land: green_to_land < 0.831 times the land's, spread 0.34, weight 1.79  darker in green than the scene's land
// test darker_than_plants: green_to_plants < 1.04 times the plants', spread 0.402, weight 0.31  darker in green than the scene's other plants
// test crowns: nir_speckle > 0.00892, spread 0.0127, weight 0.95  crowns and gaps speckle the near infrared
// test rough: laws_energy > 0.00759, spread 0.0129, weight 0.78  a canopy is rougher than a sward
// test shaded: block_shading > -0.0236, spread 0.367, weight 1.21  its texture is light and shade, alike in every band
// test infrared_texture: infrared_share > 0.873 times the visible, spread 0.626, weight 0.77  rougher in the near infrared than in the visible
// test among_leaves: leaf_contrast < 0.0926, spread 0.0698, weight 0.3  its neighbours are as leafy as it is
// test evenly_dark: light_contrast < 0.101, spread 0.0637, weight 0.72  its neighbours are as bright as it is
// test closed_district: district_open < 0.678 share, spread 0.277, weight 0.71  little open ground lies near it
// test broad: pixels > 43 pixels, spread 152, weight 0.88  woods make large regions
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_vegetation AS is_vegetation, r.clear_ndvi AS ndvi, r.clear_red AS red,
  r.clear_green AS green, r.swir1 AS swir1, r.swir2 / (abs(r.swir1) + $black) AS swir_slope,
  r.clear_green / $usual_green AS green_to_land, r.clear_green / $plant_green AS green_to_plants,
  r.nir_speckle AS nir_speckle, r.laws_energy AS laws_energy, r.block_shading AS block_shading,
  r.block_nir_speckle / (r.block_speckle + $speckle_floor) AS infrared_share,
  r.leaf_contrast AS leaf_contrast, r.light_contrast AS light_contrast,
  r.district_open AS district_open, r.pixels AS pixels
