// value: spot_light
// The mean logarithm of visible reflectance over a few pixels around a region.
// pack: satellite, satellite_rgb
// working: true
// method: nearby $spot_reach
// param texture_floor = 0.02  reflectance, as in the measures of speckle
MATCH (r:Region {scene: $scene})
WHERE r.is_land
RETURN r.id AS id, log(abs(r.green + r.red) / 2.0 + $texture_floor) AS value
