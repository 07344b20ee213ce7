// feature: forest
// A large area of trees, and not a web of hedges, nor dark crops or shaded rock.
// min_area_m2: $forest_min_area_m2 * $metre ^ 2
// rivals: land_use
// param forest_min_area_m2 = 90000  Carlotto's 100 Landsat pixels
// param forest_min_sure = 0.2  share of its area
MATCH (r:Region {scene: $scene})
WHERE r.wood_block IS NOT NULL
WITH r.wood_block AS woodland, collect(r) AS trees,
  sum(CASE WHEN r.is_sure_cover THEN r.area_m2 ELSE 0.0 END) / sum(r.area_m2) AS sure_share
WHERE sure_share >= $forest_min_sure
RETURN trees
