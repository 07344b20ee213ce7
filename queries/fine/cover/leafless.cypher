// class: *
// Sunlit ground that is no brighter in the near infrared than in red has no plants, however rough.
// pack: fine
// scheme: cover
// order: 204
// param leafless_max_leaf = 0.02
// param next_cover_score = 50
MATCH (r:Region {scene: $scene})
WHERE r.cover IN ['trees', 'low_vegetation'] AND r.leaf_index < $leafless_max_leaf
  AND NOT r.is_cast_shadow
RETURN r.id AS id, $next_cover_score AS score,
  CASE WHEN r.bare_chance > r.built_up_chance THEN 'bare' ELSE 'built_up' END AS name
