// value: water_width_m
// How wide the water is, from shore to shore, at each region.
// working: true
// method: width $open_water_m * $metre
// param open_water_m = 1200  wider water counts as this wide
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id
