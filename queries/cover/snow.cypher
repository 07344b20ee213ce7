// class: snow
// Snow hides the ground.
// pack: satellite
// order: 300
// param snow_least_green = 0  reflectance; raise it to leave out dirty or shaded snow
// param snow_score = 95
MATCH (r:Region {scene: $scene})
WHERE r.is_snow AND r.clear_green >= $snow_least_green
RETURN r.id AS id, $snow_score AS score
