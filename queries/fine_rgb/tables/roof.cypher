// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine_rgb
// working: true
// method: odds $roof_prior
// param roof_prior = -1.5  log odds, before any test
// test own: roof_look, weight 0.6  the sum of its own tests
// test facets: roofs_beside > 0.143 share, spread 0.298, weight 0.57  the regions that are like it look like roofs
// test around: roofs_around > 0.128 share, spread 0.284, weight 0.29  the ground around it looks like roofs
// test casts: casting > -0.051, spread 0.15, weight 0.18  it makes a shadow
// test darkens: darkening > -0.137, spread 0.358, weight 0.37  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.000271, spread 0.1, weight 0.66  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0626 share, spread 0.256, weight 0.65  a shadow lies at its foot
// test lit: light_to_sunward > -0.315, spread 0.494, weight 0.28  it is no darker than its sunny side, as a shadow is
// test built: built_beside > 0.289 share, spread 0.37, weight 0.68  the regions that are like it are built up
// test no_tree: trees < 0.0838, spread 0.15, weight 0.32  it does not look like a tree
// test no_water: water < 0.00161, spread 0.00927, weight 0.19  it does not look like water
// test wide_pixels: log_pixel > -0.418, spread 1.2, weight 0.38  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.all_light - r.light_sunward AS light_to_sunward,
  r.built_up_beside AS built_beside, r.trees_chance AS trees, r.water_chance AS water,
  log($cell_m) AS log_pixel
