// value: water_evidence
// The weight of a region's own evidence for water, as log odds against the other classes.
// pack: satellite
// working: true
// needs: clear_ndvi
// method: odds $water_prior
// param water_prior = 0.52  log odds, before any test
// test cue: is_water, weight 0.36  Baraldi's cue: dark, and darker in the near infrared than in the visible
// test absorbing: nir < 0.143 reflectance, spread 0.0751, weight 0.89  water absorbs the near infrared
// test black: swir1 < 0.0925 reflectance, spread 0.0519, weight 1.16  water absorbs the short-wave infrared, however muddy
// test darker_than_land: nir_to_land < 0.67 times the land's, spread 0.282, weight 1.24  darker in the near infrared than the scene's land
// test darker_than_shore: nir_to_district < 0.699 times the district's, spread 0.303, weight 0.76  darker in the near infrared than the land around it
// test falling: nir_over_green < 1.64 times, spread 1.38, weight 0.83  its spectrum falls from green on
// test not_brown: green_over_red > 1.47 times, spread 0.453, weight 0.94  shaded soil and rock are redder
// test wet: moisture > 0.251, spread 0.297, weight 1.26  darker in the short-wave than in the near infrared
// test smooth: local_texture < 0.00964 reflectance, spread 0.00637, weight 1.54  one pixel is much like the next
// test shore: light_contrast > 0.0829, spread 0.259, weight 1.01  its border is sharp, as a shore is
// test unshaded: district_shading < 0.675, spread 0.201, weight 2.25  the texture around it is not that of light and shade
// test level: district_relief < 0.202, spread 0.0582, weight 1.4  the land around it is evenly lit, so it is no slope in shadow
// test leafless: ndvi < 0.0137, spread 0.509, weight 0.99  it has no leaves
// test out_of_town: district_roofs < 0.0581 share, spread 0.0361, weight 0.18  no roofs are near, whose shadow it might be
// test broad: elongation < 5.22 times its width, spread 3.76, weight 0.6  long thin dark shapes are often shadows
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_water AS is_water, r.clear_nir AS nir, r.swir1 AS swir1,
  r.clear_nir / $usual_nir AS nir_to_land, r.clear_nir / r.district_nir AS nir_to_district,
  r.clear_nir / r.clear_green AS nir_over_green, r.clear_green / r.clear_red AS green_over_red,
  -r.ndbi AS moisture, r.local_texture AS local_texture, r.light_contrast AS light_contrast,
  r.district_shading AS district_shading, r.district_relief AS district_relief,
  r.clear_ndvi AS ndvi, r.district_roofs AS district_roofs, r.elongation AS elongation
