// class: regrowth
// Plants have covered bare ground among woods, or trees have closed over grass.
// scheme: change_kind
// parent: changed
// method: odds $regrowth_prior
// order: 410
// param regrowth_prior = -0.5  log odds, before any test
// test trees: trees, weight 2  the later date alone shows trees
// test wooded: wooded > 0 log odds, spread 2, weight 1  it looks more like trees than like crops
// test woods: woods > 0.3 share, spread 0.2, weight 1.5  it lies among standing woods
// test darker: red_rise < -0.01 reflectance, spread 0.01, weight 1  it is darker in red
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.before_cover IN ['bare', 'low_vegetation', 'built_up']
  AND r.cover IN ['trees', 'low_vegetation'] AND r.cover <> r.before_cover
RETURN r.id AS id, r.cover = 'trees' AS trees, r.wood_around AS woods, r.red_rise AS red_rise,
  r.trees_evidence - r.low_vegetation_evidence AS wooded
