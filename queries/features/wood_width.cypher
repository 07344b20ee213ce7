// value: wood_width_m
// How wide the canopy is at each region, which tells a wood from a hedge.
// working: true
// method: width $deep_wood_m * $metre
// param deep_wood_m = 200  a wider canopy counts as this wide
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'trees'
RETURN r.id AS id
