// class: *
// Cloud, its shadow and snow are mapped only where the provider's quality band marks them.
// pack: satellite_rgb, fine, fine_rgb
// scheme: cover
// order: 300
// param flagged_score = 90
MATCH (r:Region {scene: $scene})
WHERE r.flagged <> 0.0
RETURN r.id AS id, $flagged_score AS score,
  CASE r.flagged WHEN 1.0 THEN 'cloud' WHEN 2.0 THEN 'shadow' ELSE 'snow' END AS name
