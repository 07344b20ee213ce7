// value: flagged
// What the provider's quality band says of most of a region: 1 cloud, 2 shadow, -1 snow, else 0.
// working: true
// default: 0.0
// param flagged_min_share = 0.5
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.qa_cloud > $flagged_min_share THEN 1.0
  WHEN r.qa_shadow > $flagged_min_share THEN 2.0
  WHEN r.qa_snow > $flagged_min_share THEN -1.0 ELSE 0.0 END AS value
