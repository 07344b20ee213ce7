// class: sparse_vegetation
// Soil shows between the plants and flattens their spectrum.
// scheme: material
// parent: cover.low_vegetation
// method: match
// order: 600
// param sward_ratio = 3.0  near infrared over red
// param sward_swir1_over_nir = 0.9
// test brown: red above green
// test weak_edge: near infrared not far above red
// test dry: short-wave infrared as high as the near
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'low_vegetation'
RETURN r.id AS id,
  r.red >= r.green AS brown,
  r.nir <= $sward_ratio * r.red AS weak_edge,
  r.swir1 >= $sward_swir1_over_nir * r.nir AS dry
