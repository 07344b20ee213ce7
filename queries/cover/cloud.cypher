// class: cloud
// Cloud hides the ground.
// pack: satellite
// order: 320
// param cloud_least_green = 0  reflectance; raise it to see through thin cloud
// param white_cloud_score = 95
// param thin_cloud_score = 70
MATCH (r:Region {scene: $scene})
WHERE r.is_cloud AND r.clear_green >= $cloud_least_green
RETURN r.id AS id, CASE WHEN r.is_white THEN $white_cloud_score ELSE $thin_cloud_score END AS score
