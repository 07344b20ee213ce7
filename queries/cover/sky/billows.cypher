// value: billow_distance_m
// How far the nearest sure cloud is: white that is wider than a roof, and thickens by degrees.
// pack: satellite
// working: true
// method: distance
// param cloud_min_white = 0.65  share of the ground around
// param cloud_min_nir = 0.3  reflectance
// param dazzling_blue = 0.8  few roofs are this bright, so half the width will do
// param billow_step = 1.06  near infrared over that of a white neighbour
MATCH (r:Region {scene: $scene})-[:TOUCHES]-(n:Region)
WHERE r.is_white AND r.clear_nir > $cloud_min_nir
  AND r.white_share > $cloud_min_white / CASE WHEN r.clear_blue > $dazzling_blue THEN 2.0 ELSE 1.0 END
  AND n.is_white AND r.clear_nir > $billow_step * n.clear_nir
RETURN DISTINCT r.id AS id
