// value: water_evidence
// The weight of a region's own evidence for water, as log odds against the other classes.
// working: true
// needs: clear_ndvi
// method: odds $water_prior
// param water_prior = -0.03  log odds, before any test
// test cue: is_water, weight 0.46  Baraldi's cue: dark, and darker in the near infrared than in the visible
// test absorbing: nir < 0.145 reflectance, spread 0.0734, weight 1.31  water absorbs the near infrared
// test black: swir1 < 0.0797 reflectance, spread 0.0585, weight 1.06  water absorbs the short-wave infrared, however muddy
// test darker_than_land: nir_to_land < 0.709 times the land's, spread 0.288, weight 1.37  darker in the near infrared than the scene's land
// test darker_than_shore: nir_to_district < 0.69 times the district's, spread 0.316, weight 0.79  darker in the near infrared than the land around it
// test falling: nir_over_green < 1.62 times, spread 1.46, weight 0.52  its spectrum falls from green on
// test not_brown: green_over_red > 1.36 times, spread 0.494, weight 0.78  shaded soil and rock are redder
// test wet: moisture > 0.205, spread 0.303, weight 1.06  darker in the short-wave than in the near infrared
// test smooth: local_texture < 0.00994 reflectance, spread 0.00702, weight 1.21  one pixel is much like the next
// test shore: light_contrast > 0.085, spread 0.285, weight 0.81  its border is sharp, as a shore is
// test unshaded: district_shading < 0.615, spread 0.231, weight 1.96  the texture around it is not that of light and shade
// test level: district_relief < 0.204, spread 0.0566, weight 1.46  the land around it is evenly lit, so it is no slope in shadow
// test broad: elongation < 6.59 times its width, spread 3.94, weight 0.86  long thin dark shapes are often shadows
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.is_water AS is_water, r.clear_nir AS nir, r.swir1 AS swir1,
  r.clear_nir / $usual_nir AS nir_to_land, r.clear_nir / r.district_nir AS nir_to_district,
  r.clear_nir / r.clear_green AS nir_over_green, r.clear_green / r.clear_red AS green_over_red,
  -r.ndbi AS moisture, r.local_texture AS local_texture, r.light_contrast AS light_contrast,
  r.district_shading AS district_shading, r.district_relief AS district_relief,
  r.elongation AS elongation
