// class: shadow
// Ground in shadow keeps its likeliest cover, unless no cover is much likelier than the rest.
// pack: fine, fine_rgb
// order: 310
// param shadow_max_score = 38
// param shadow_score = 70
MATCH (r:Region {scene: $scene})
WHERE r.is_cast_shadow AND r.cover_score < $shadow_max_score
RETURN r.id AS id, $shadow_score AS score
