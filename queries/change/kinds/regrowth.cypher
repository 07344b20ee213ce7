// class: regrowth
// Plants have covered bare ground among woods, or trees have closed over grass.
// dates: 2
// scheme: change_kind
// parent: changed
// method: odds $regrowth_prior
// order: 410
// param regrowth_prior = -1.3  log odds, before any test
// test trees: trees, weight 1.5  the later date alone shows trees
// test wooded: wooded > -1 log odds, spread 2, weight 1.5  it looks more like trees than like crops
// test woods: woods > 0.3 share, spread 0.2, weight 1.5  it lies among standing woods
// test shady: gain < 1.5, spread 0.3, weight 1  it gained less near infrared than a crop would
// test far: score > 5, spread 2, weight 1.2  its two spectra are far apart
// test darker: red_rise < -0.015 reflectance, spread 0.015, weight 1  it is darker in red
// test leafier: leaf_rise > 0.15, spread 0.1, weight 1.5  it has more leaves
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.before_cover IN ['bare', 'low_vegetation', 'built_up']
  AND r.cover IN ['trees', 'low_vegetation'] AND r.cover <> r.before_cover
RETURN r.id AS id, r.cover = 'trees' AS trees, r.wood_around AS woods, r.red_rise AS red_rise,
  r.leaf_rise AS leaf_rise, r.trees_evidence - r.low_vegetation_evidence AS wooded,
  r.nir / r.light_then AS gain, r.change_score AS score
