// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine
// working: true
// method: odds $roof_prior
// param roof_prior = -0.88  log odds, before any test
// test own: roof_look, weight 0.6  the sum of its own tests
// test facets: roofs_beside > 0.126 share, spread 0.328, weight 0.26  the regions that are like it look like roofs
// test around: roofs_around > 0.163 share, spread 0.308, weight 0.17  the ground around it looks like roofs
// test casts: casting > 0.00138, spread 0.216, weight 0.41  it makes a shadow
// test darkens: darkening > -0.00723, spread 0.43, weight 0.51  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.0426, spread 0.142, weight 0.84  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0259 share, spread 0.268, weight 0.52  a shadow lies at its foot
// test lit: light_to_sunward > -0.423, spread 0.49, weight 0.24  it is no darker than its sunny side, as a shadow is
// test no_maker: maker < 0.628 share, spread 0.305, weight 0.29  nothing tall stands on its sunny side
// test built: built_beside > 0.398 share, spread 0.354, weight 0.43  the regions that are like it are built up
// test no_tree: trees < 0.0381, spread 0.113, weight 0.79  it does not look like a tree
// test no_grass: grass < 0.0513, spread 0.106, weight 0.03  it does not look like grass
// test no_water: water < 0.00211, spread 0.00187, weight 0.02  it does not look like water
// test wide_pixels: log_pixel > 0.0315, spread 1.17, weight 0.75  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.all_light - r.light_sunward AS light_to_sunward,
  r.maker_sunward AS maker, r.built_up_beside AS built_beside, r.trees_chance AS trees,
  r.low_vegetation_chance AS grass, r.water_chance AS water, log($cell_m) AS log_pixel
