// class: new_built_up
// Roofs, paving or a building site, where there was none.
// dates: 2
// scheme: change_kind
// parent: changed
// method: odds $new_built_up_prior
// order: 410
// param new_built_up_prior = -0.5  log odds, before any test
// param built_max_leaf = 0.55  of the vegetation index
// test built: built, weight 2.5  the later date alone shows it as built up
// test paved: paved > -3 log odds, spread 2, weight 2  it looks more like paving than most soil does
// test grey: grey > 0.5, spread 0.15, weight 1  it gained nearly as much blue as red
// test mineral: unlike < 0.6, spread 0.4, weight 0.8  its short-wave infrared moved as that of paving does
// test plants: plants, weight -1.5  the later date alone shows plants
// test rough: pantex > 0.08, spread 0.03, weight 0.8  it has contrast in every direction, as streets and roofs have
// test long: long, weight 1  it is as long and thin as a road
// test town: town > 0.04 share, spread 0.04, weight 1  there is built-up ground around it
// test greener: greener, weight -3  it has more leaves than it had
// param road_min_elongation = 8  length over width
// param greener_min_rise = 0.05  of the vegetation index
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.before_cover <> 'built_up' AND r.cover <> 'water'
  AND (r.leaf_now < $built_max_leaf OR r.cover = 'built_up')
RETURN r.id AS id, r.cover = 'built_up' AS built, r.built_up_evidence - r.bare_evidence AS paved,
  r.blue_rise / r.red_step AS grey, r.unlike_mineral AS unlike,
  r.cover IN ['low_vegetation', 'trees'] AS plants, r.elongation > $road_min_elongation AS long,
  r.town_around AS town, r.pantex AS pantex,
  r.leaf_rise > $greener_min_rise AND r.before_cover <> 'water' AS greener
