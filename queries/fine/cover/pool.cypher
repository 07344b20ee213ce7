// class: water
// A swimming pool absorbs red and the near infrared, and so is turquoise. Blue paint and shadow have less green.
// pack: fine
// order: 210
// param pool_min_green = 0.13  green against red
// param pool_min_blue = 0.13  blue against red, for this camera
// param pool_min_light = -0.35  log reflectance, against the scene's usual
// param pool_min_excess = -0.02  green against red and blue
// param pool_max_excess = 0.2  sports turf has more
// param pool_score = 80
MATCH (r:Region {scene: $scene})
WHERE r.cover <> 'water' AND r.green_to_red > $pool_min_green AND NOT r.stands_tall
  AND $cast_warmth - r.red_to_blue > $pool_min_blue AND r.green_excess < $pool_max_excess
  AND r.green_excess > $pool_min_excess AND r.log_light - $usual_light > $pool_min_light AND r.nir < r.green
RETURN r.id AS id, $pool_score AS score
