// class: *
// A basin that lies wide open to the scene's edge is the sea, a long one is a broad river, and any
// other is a lake. A river that leaves the scene at both ends need not show all its length.
// scheme: waterway
// param sea_min_edge_m = 1000  along the scene's edge
// param sea_min_openness = 0.4  that edge over the length of the shore
// param sea_sure_edge_m = 4000  so long an edge is the sea's, however ragged the shore
// param broad_river_elongation = 15
// param cut_river_elongation = 4
// param river_max_width_m = 1000
// param cut_river_edge = 1.7  its length along the scene's edge, in widths
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND NOT r.is_stream
OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region)
WITH r.id AS id, r.basin AS basin, r.area_m2 AS area, r.water_width_m AS width,
  r.perimeter_m AS perimeter, coalesce(sum(t.border_m), 0.0) AS border,
  coalesce(sum(CASE WHEN n.cover = 'water' THEN 0.0 ELSE t.border_m END), 0.0) AS shore
WITH basin, collect(id) AS ids, sum(area) AS area_m2, sum(area * width) / sum(area) AS width_m,
  sum(perimeter - border) AS edge_m, sum(shore) AS shore_m
WITH ids, CASE
    WHEN edge_m >= $sea_min_edge_m AND edge_m >= $sea_min_openness * shore_m THEN 'sea'
    WHEN width_m <= $river_max_width_m
      AND (area_m2 >= $broad_river_elongation * width_m ^ 2
        OR (area_m2 >= $cut_river_elongation * width_m ^ 2 AND edge_m >= $cut_river_edge * width_m))
      THEN 'river'
    WHEN edge_m >= $sea_sure_edge_m THEN 'sea'
    ELSE 'lake' END AS name
UNWIND ids AS id
RETURN id, name
