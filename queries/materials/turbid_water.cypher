// class: turbid_water
// Silt lifts red toward green, and above blue.
// scheme: material
// parent: cover.water
// method: match
// order: 600
// param silt_red = 0.055  reflectance above which water carries silt
// param silt_red_over_green = 0.8
// test red_above_blue: red above blue
// test level: red near green
// test silty: bright in red
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id,
  r.red >= r.blue AS red_above_blue,
  r.red >= $silt_red_over_green * r.green AS level,
  r.red >= $silt_red AS silty
