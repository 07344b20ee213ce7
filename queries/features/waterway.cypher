// class: *
// A wide basin that lies open to the scene's edge is the sea, a long one is a broad river, and any
// other is a lake. A river that leaves the scene at both ends need not show all its length.
// scheme: waterway
// param sea_min_edge_m = 1000  along the scene's edge
// param sea_min_openness = 0.4  that edge over the length of the shore
// param sea_sure_edge_m = 4000  so long an edge is the sea's, however ragged the shore
// param sea_min_width_m = 700  narrower water along the edge may be a river's half
// param broad_river_elongation = 15
// param cut_river_elongation = 4
// param river_max_width_m = 1000
// param cut_river_edge = 1.7  its length along the scene's edge, in widths
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND NOT r.is_stream
OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region)
WITH r, coalesce(sum(t.border_m), 0.0) AS border,
  coalesce(sum(CASE WHEN n.cover = 'water' THEN 0.0 ELSE t.border_m END), 0.0) AS shore
WITH r.basin AS basin, collect(r.id) AS ids, sum(r.area_m2) AS area_m2,
  sum(r.area_m2 * r.water_width_m) / sum(r.area_m2) AS width_m,
  sum(r.perimeter_m - border) AS edge_m, sum(shore) AS shore_m,
  sum(CASE WHEN r.is_upland THEN r.area_m2 ELSE 0.0 END) AS upland_m2
WITH ids, width_m, edge_m, shore_m, area_m2 / width_m ^ 2 AS elongation,
  width_m >= $sea_min_width_m * $metre AND upland_m2 < area_m2 / 2 AS may_be_sea
UNWIND ids AS id
RETURN id, CASE
    WHEN may_be_sea AND edge_m >= $sea_min_edge_m * $metre AND edge_m >= $sea_min_openness * shore_m
      THEN 'sea'
    WHEN width_m <= $river_max_width_m * $metre AND (elongation >= $broad_river_elongation
      OR (elongation >= $cut_river_elongation AND edge_m >= $cut_river_edge * width_m)) THEN 'river'
    WHEN may_be_sea AND edge_m >= $sea_sure_edge_m * $metre THEN 'sea'
    ELSE 'lake' END AS name,
  width_m, elongation, edge_m, shore_m
