// value: height_m
// From the layer of heights: a tree's highest point, and the mean of a building's roof.
// pack: fine, fine_rgb
// needs: height, height_max
MATCH (r:Region)-[:PART_OF]->(f:Feature {scene: $scene})
WHERE f.kind IN ['tree', 'building'] AND r.height IS NOT NULL AND $height_is_above_ground = 1.0
WITH f.id AS id, f.kind AS kind, max(r.height_max) AS top_m,
  sum(r.area_m2 * r.height) / sum(r.area_m2) AS mean_m
RETURN id, CASE WHEN kind = 'tree' THEN top_m ELSE mean_m END AS value
