// value: roof_evidence
// The log odds that a region is a roof: its own look, its neighbours', and the shadow that it
// casts.
// pack: fine_rgb
// working: true
// method: odds $roof_prior
// param roof_prior = -2.05  log odds, before any test
// test own: roof_look, weight 0.48  the sum of its own tests
// test facets: roofs_beside > 0.17 share, spread 0.295, weight 0.61  the regions that are like it look like roofs
// test around: roofs_around > 0.127 share, spread 0.285, weight 0.44  so does the ground around it
// test casts: casting > -0.0493, spread 0.131, weight 0.18  it makes a shadow
// test darkens: darkening > -0.19, spread 0.383, weight 0.16  it is darker behind it than on its sunny side
// test casts_beside: casting_beside > 0.00658, spread 0.0834, weight 0.55  the regions that are like it make shadows
// test shadow: shadow_behind > 0.0496 share, spread 0.225, weight 0.61  a shadow lies at its foot
// test long_shadow: shadow_beyond > 0.013 share, spread 0.21, weight 0.11  and farther out
// test lit: light_to_sunward > -0.316, spread 0.517, weight 0  it is no darker than its sunny side, as a shadow is
// test no_maker: maker < 0.68 share, spread 0.327, weight 0  nothing tall stands on its sunny side
// test built: built_beside > 0.156 share, spread 0.34, weight 1.08  the regions that are like it are built up
// test no_tree: trees < 0.0839, spread 0.182, weight 0.51  it does not look like a tree
// test no_grass: grass < 0.193, spread 0.154, weight 0  nor like grass
// test no_water: water < 0.00362, spread 0.0102, weight 0.15  nor like water
// test unpaved_block: built_nearby < 0.651 share, spread 0.258, weight 0.27  not all of the block is paved
// test ground_beyond: built_beyond < 0.913 share, spread 0.408, weight 0.25  other ground lies beyond it
// test wide_pixels: log_pixel > -0.16, spread 1.25, weight 0.37  in wide pixels a roof shows less of its shadow
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.roof_look AS roof_look, r.roof_beside AS roofs_beside, r.roof_around AS roofs_around,
  r.casts_shadow AS casting, r.casts_dark AS darkening, r.casting_beside AS casting_beside,
  r.shadow_behind AS shadow_behind, r.shadow_beyond AS shadow_beyond,
  r.all_light - r.light_sunward AS light_to_sunward, r.maker_sunward AS maker,
  r.built_up_beside AS built_beside, r.trees_chance AS trees, r.low_vegetation_chance AS grass,
  r.water_chance AS water, r.built_up_nearby AS built_nearby, r.built_up_beyond AS built_beyond,
  log($cell_m) AS log_pixel
