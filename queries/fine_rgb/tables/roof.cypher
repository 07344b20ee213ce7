// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine_rgb
// working: true
// method: odds $roof_prior
// param roof_prior = -1.39  log odds, before any test
// test own: roof_look, weight 0.49  the sum of its own tests
// test facets: roofs_beside > 0.281 share, spread 0.324, weight 0.59  the regions that are like it look like roofs
// test around: roofs_around > 0.266 share, spread 0.31, weight 0.51  so does the ground around it
// test casts: casting > 0.055, spread 0.141, weight 0.44  it makes a shadow
// test darkens: darkening > -0.162, spread 0.391, weight 0.09  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.0366, spread 0.0749, weight 0.58  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0593 share, spread 0.267, weight 0.29  a shadow lies at its foot
// test long_shadow: shadow_beyond > 0.019 share, spread 0.229, weight 0.1  and farther out
// test lit: light_to_sunward > -0.334, spread 0.537, weight 0.35  it is no darker than its sunny side, as a shadow is
// test no_maker: maker < 0.698 share, spread 0.324, weight 0  nothing tall stands on its sunny side
// test built: built_beside > 0.114 share, spread 0.341, weight 1.07  the regions that are like it are built up
// test no_tree: trees < 0.0977, spread 0.178, weight 0.39  it does not look like a tree
// test no_grass: grass < 0.204, spread 0.158, weight 0  nor like grass
// test no_water: water < 0.00256, spread 0.0108, weight 0.12  nor like water
// test unpaved_block: built_nearby < 0.616 share, spread 0.257, weight 0.33  not all of the block is paved
// test ground_beyond: built_beyond < 0.847 share, spread 0.411, weight 0.04  other ground lies beyond it
// test wide_pixels: log_pixel > 0.195, spread 1.21, weight 0.41  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.shadow_beyond AS shadow_beyond,
  r.all_light - r.light_sunward AS light_to_sunward, r.maker_sunward AS maker,
  r.built_up_beside AS built_beside, r.trees_chance AS trees, r.low_vegetation_chance AS grass,
  r.water_chance AS water, r.built_up_nearby AS built_nearby, r.built_up_beyond AS built_beyond,
  log($cell_m) AS log_pixel
