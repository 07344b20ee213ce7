// class: shadow
// A cloud's shadow hides the ground.
// pack: satellite
// order: 310
// param shadow_most_nir = 1  reflectance; lower it to see into light shadow
// param shadow_score = 70
MATCH (r:Region {scene: $scene})
WHERE r.is_shadow AND r.clear_nir <= $shadow_most_nir
RETURN r.id AS id, $shadow_score AS score
