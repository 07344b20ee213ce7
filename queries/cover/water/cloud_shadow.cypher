// class: shadow
// The core of a cloud's shadow is as black as water, but cloud or lighter shadow surrounds it. The
// dark fringe of a lake is too thin to count as that.
// pack: satellite
// order: 330
// param shadow_min_border = 0.5  share of its outline
// param shadow_min_inner_pct = 10  of the shadow around it
// param shadow_core_max_m2 = 1000000
// param shadow_score = 70
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE r.cover = 'water' AND r.pool IS NOT NULL AND r.cloud_distance_m IS NOT NULL
WITH r.id AS id, r.pool AS pool, r.area_m2 AS area,
  sum(CASE WHEN n.cover <> 'water' THEN t.border_m ELSE 0.0 END) AS shore,
  sum(CASE WHEN n.cover = 'shadow' AND n.inner_pct >= $shadow_min_inner_pct THEN t.border_m
    ELSE 0.0 END) AS shade,
  sum(CASE WHEN n.cover = 'cloud' THEN t.border_m ELSE 0.0 END) AS hidden
WITH pool, collect(id) AS ids, sum(area) AS area_m2, sum(shade) AS shade_m,
  sum(shore) - sum(hidden) AS seen_m
UNWIND ids AS id
WITH id, area_m2, shade_m, seen_m
WHERE area_m2 < $shadow_core_max_m2 * $metre ^ 2 AND shade_m > $shadow_min_border * seen_m
RETURN id, $shadow_score AS score
