// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine
// working: true
// method: odds $roof_prior
// param roof_prior = 0.05  log odds, before any test
// test own: roof_look, weight 0.51  the sum of its own tests
// test facets: roofs_beside > 0.406 share, spread 0.342, weight 0.65  the regions that are like it look like roofs
// test around: roofs_around > 0.314 share, spread 0.336, weight 0.38  so does the ground around it
// test casts: casting > -0.0321, spread 0.195, weight 0.15  it makes a shadow
// test darkens: darkening > 0.174, spread 0.258, weight 0.61  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.0716, spread 0.0906, weight 0.74  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0313 share, spread 0.272, weight 0.53  a shadow lies at its foot
// test long_shadow: shadow_beyond > 0.013 share, spread 0.231, weight 0  and farther out
// test lit: light_to_sunward > -0.444, spread 0.517, weight 0.37  it is no darker than its sunny side, as a shadow is
// test no_maker: maker < 0.7 share, spread 0.32, weight 0.29  nothing tall stands on its sunny side
// test built: built_beside > 0.285 share, spread 0.347, weight 0.95  the regions that are like it are built up
// test no_tree: trees < 0.146, spread 0.13, weight 0.77  it does not look like a tree
// test no_grass: grass < 0.052, spread 0.0626, weight 0.1  nor like grass
// test no_water: water < 0.00736, spread 0.00553, weight 0  nor like water
// test unpaved_block: built_nearby < 0.355 share, spread 0.212, weight 0.92  not all of the block is paved
// test ground_beyond: built_beyond < 1.01 share, spread 0.449, weight 0.55  other ground lies beyond it
// test wide_pixels: log_pixel > 1.3, spread 0.542, weight 1.33  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.shadow_beyond AS shadow_beyond,
  r.all_light - r.light_sunward AS light_to_sunward, r.maker_sunward AS maker,
  r.built_up_beside AS built_beside, r.trees_chance AS trees, r.low_vegetation_chance AS grass,
  r.water_chance AS water, r.built_up_nearby AS built_nearby, r.built_up_beyond AS built_beyond,
  log($cell_m) AS log_pixel
