// value: built_width_m
// How wide the built-up ground is at each region, counting the gardens between its houses.
// working: true
// method: width $town_centre_m * $metre  $garden_m * $metre
// param town_centre_m = 400  wider ground counts as this wide
// param garden_m = 40  the widest gap that counts as built up
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'built_up'
RETURN r.id AS id
