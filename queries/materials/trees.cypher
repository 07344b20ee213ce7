// class: trees
// A canopy peaks in green and in the near infrared, then falls far.
// scheme: material
// parent: cover.trees
// method: match
// order: 600
// param canopy_ratio = 3  near infrared over red
// param canopy_swir1_over_nir = 0.7
// test green_peak: green above red
// test red_edge: near infrared far above red
// test moist: short-wave infrared well below the near
// test falling: and lower still beyond
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'trees'
RETURN r.id AS id,
  r.green > r.red AS green_peak,
  r.nir > $canopy_ratio * r.red AS red_edge,
  r.swir1 < $canopy_swir1_over_nir * r.nir AS moist,
  r.swir2 < r.swir1 AS falling
