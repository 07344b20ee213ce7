// value: mound_m2, mound_trees, mound_low_vegetation, mound_casting, mound_shadow, mound_light, mound_rim
// The area of the mound of leaf that a region lies on, and the means over it.
// pack: fine, fine_rgb
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.crown_id IS NOT NULL
WITH r.crown_id AS crown, collect(r.id) AS ids, sum(r.area_m2) AS mound_m2,
  sum(r.area_m2 * r.trees_chance) AS trees, sum(r.area_m2 * r.low_vegetation_chance) AS low,
  sum(r.area_m2 * r.casts_dark) AS casting, sum(r.area_m2 * r.shadow_beyond) AS shadow,
  sum(r.area_m2 * r.log_light) AS light, sum(r.area_m2 * r.trees_around) AS rim
UNWIND ids AS id
RETURN id, mound_m2, trees / mound_m2 AS mound_trees, low / mound_m2 AS mound_low_vegetation,
  casting / mound_m2 AS mound_casting, shadow / mound_m2 AS mound_shadow,
  light / mound_m2 AS mound_light, rim / mound_m2 AS mound_rim
