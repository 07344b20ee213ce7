// value: water_evidence
// The weight of a region's own evidence for water, as log odds against the other classes.
// pack: satellite_rgb
// working: true
// method: odds $water_prior
// param water_prior = 0.86  log odds, before any test
// param speckle_floor = 0.002  so that ratios stay finite
// test blue: redness_over_land < -0.0872, spread 0.201, weight 1.6  bluer than the scene's land, since water absorbs red
// test not_red: redness < 0.0159, spread 0.206, weight 0.61  only the muddiest water is as red as soil
// test green_peak: green_peak > 0.0594, spread 0.074, weight 1.73  silt and algae scatter green
// test not_leafy: yellowness < 0.244, spread 0.12, weight 0.41  leaves absorb blue, and water does not
// test darker_than_land: red_to_land < 1.07 times the land's, spread 0.662, weight 0.11  darker in red than the scene's land
// test darker_than_shore: light_to_district < 1.17 times the district's, spread 0.417, weight 0.49  darker than the ground around it
// test smooth: local_texture < 0.0188 reflectance, spread 0.00849, weight 0.35  one pixel is much like the next
// test smoother_than_shore: speckle_to_district < 0.429 times the district's, spread 0.339, weight 1.11  smoother than the ground around it
// test smooth_block: block_speckle < 0.0344, spread 0.0203, weight 0.48  no crowns or roofs speckle its block
// test one_colour: block_colour_speckle < 0.0261, spread 0.0215, weight 0.8  its block has one colour
// test noise: colour_share > 1.14 times the speckle, spread 0.495, weight 0.82  its texture is noise in each band, not light and shade
// test noisy_block: block_colour_share > 0.896 times the speckle, spread 0.431, weight 0.92  the texture of its block is noise too
// test broad: pixels > 477 pixels, spread 708, weight 1.35  open water makes large regions
// test shore: colour_contrast > 0.11, spread 0.111, weight 1.1  its colour ends sharply, as at a shore
// test no_swell: swell < 5.03 times the speckle, spread 1.96, weight 0.95  the district has no broad patches of light and dark, as hills have
// test level: district_relief < 0.19, spread 0.0673, weight 1.1  the ground around it is evenly lit, so it is no slope in shadow
// test no_roofs: block_roofs < 0.00981 share, spread 0.0181, weight 0.56  no roofs are near, whose shadow it might be
// test unfarmed: district_straightness < 0.153 share, spread 0.0946, weight 0.6  few straight edges lie around it, so it is no dark field
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.redness - $usual_redness AS redness_over_land, r.redness AS redness, r.green_peak AS green_peak,
  r.yellowness AS yellowness, r.clear_red / $usual_red AS red_to_land,
  r.light / r.district_light AS light_to_district, r.local_texture AS local_texture,
  r.speckle / (r.district_speckle + $speckle_floor) AS speckle_to_district,
  r.block_speckle AS block_speckle, r.block_colour_speckle AS block_colour_speckle,
  r.colour_speckle / (r.speckle + $speckle_floor) AS colour_share,
  r.block_colour_speckle / (r.block_speckle + $speckle_floor) AS block_colour_share,
  r.pixels AS pixels, r.colour_contrast AS colour_contrast,
  r.district_swell / (r.district_speckle + $speckle_floor) AS swell,
  r.district_relief AS district_relief, r.block_roofs AS block_roofs,
  r.district_straightness AS district_straightness
