// value: flagged
// What the provider's quality band says of most of a region: 1 cloud, 2 shadow, 3 snow, else 0.
// working: true
// default: 0.0
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.qa_cloud > 0.5 THEN 1.0 WHEN r.qa_shadow > 0.5 THEN 2.0
  WHEN r.qa_snow > 0.5 THEN 3.0 ELSE 0.0 END AS value
