// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine
// working: true
// method: odds $roof_prior
// param roof_prior = -1.14  log odds, before any test
// test own: roof_look, weight 0.47  the sum of its own tests
// test facets: roofs_beside > 0.125 share, spread 0.316, weight 0.08  the regions that are like it look like roofs
// test around: roofs_around > 0.195 share, spread 0.295, weight 0.67  so does the ground around it
// test casts: casting > -0.0404, spread 0.194, weight 0.1  it makes a shadow
// test darkens: darkening > 0.153, spread 0.312, weight 0.49  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.0473, spread 0.1, weight 0.71  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0511 share, spread 0.231, weight 0.49  a shadow lies at its foot
// test long_shadow: shadow_beyond > 0.00392 share, spread 0.199, weight 0.15  and farther out
// test lit: light_to_sunward > -0.333, spread 0.527, weight 0.17  it is no darker than its sunny side, as a shadow is
// test no_maker: maker < 0.626 share, spread 0.316, weight 0.26  nothing tall stands on its sunny side
// test built: built_beside > 0.299 share, spread 0.371, weight 1.11  the regions that are like it are built up
// test no_tree: trees < 0.0968, spread 0.145, weight 0.71  it does not look like a tree
// test no_grass: grass < 0.0494, spread 0.0665, weight 0  nor like grass
// test no_water: water < 0.00462, spread 0.00333, weight 0  nor like water
// test unpaved_block: built_nearby < 0.464 share, spread 0.253, weight 0.79  not all of the block is paved
// test ground_beyond: built_beyond < 1.02 share, spread 0.441, weight 0.56  other ground lies beyond it
// test wide_pixels: log_pixel > 0.972, spread 0.932, weight 0.69  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.shadow_beyond AS shadow_beyond,
  r.all_light - r.light_sunward AS light_to_sunward, r.maker_sunward AS maker,
  r.built_up_beside AS built_beside, r.trees_chance AS trees, r.low_vegetation_chance AS grass,
  r.water_chance AS water, r.built_up_nearby AS built_nearby, r.built_up_beyond AS built_beyond,
  log($cell_m) AS log_pixel
