// class: still_water
// Clear water's spectrum falls steeply from green on.
// scheme: material
// parent: cover.water
// method: match
// order: 600
// param silt_red = 0.055  reflectance above which water carries silt
// param silt_red_over_green = 0.8
// test blue_above_red: blue above red
// test steep: red well below green
// test clean: dark in red
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id,
  r.blue > r.red AS blue_above_red,
  r.red < $silt_red_over_green * r.green AS steep,
  r.red < $silt_red AS clean
