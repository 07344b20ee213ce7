// class: forest_loss
// Trees were felled, and left soil, slash or grass, which are all brighter in red.
// dates: 2
// scheme: change_kind
// parent: changed
// method: odds $forest_loss_prior
// order: 410
// param forest_loss_prior = 0.5  log odds, before any test
// test wooded: wooded > 0.5 log odds, spread 1.5, weight 1.5  it looked more like trees than like crops
// test brighter: red_rise > 0.012 reflectance, spread 0.012, weight 1.5  it is brighter in red
// test thinner: leaf_rise < -0.08, spread 0.1, weight 1  it has fewer leaves
// test standing: standing, weight -1.5  the later date alone still shows trees
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.before_cover = 'trees' AND r.cover <> 'water'
RETURN r.id AS id, r.before_trees_evidence - r.before_low_vegetation_evidence AS wooded,
  r.red_rise AS red_rise, r.leaf_rise AS leaf_rise, r.cover = 'trees' AS standing
