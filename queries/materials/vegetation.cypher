// class: vegetation
// A closed sward hides the soil.
// scheme: material
// parent: cover.low_vegetation
// method: match
// order: 600
// param sward_ratio = 3.0  near infrared over red
// param sward_swir1_over_nir = 0.9
// test green_peak: green above red
// test red_edge: near infrared far above red
// test moist: short-wave infrared below the near
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'low_vegetation'
RETURN r.id AS id,
  r.green > r.red AS green_peak,
  r.nir > $sward_ratio * r.red AS red_edge,
  r.swir1 < $sward_swir1_over_nir * r.nir AS moist
