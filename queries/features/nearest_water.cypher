// value: water_level_m, by_river
// The elevation of the nearest water, and whether that is a river (1) or not (0).
// working: true
// needs: elevation_m
// method: nearest
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND r.elevation_m IS NOT NULL
RETURN r.id AS id, r.elevation_m AS water_level_m,
  CASE WHEN r.is_stream OR r.waterway = 'river' THEN 1.0 ELSE 0.0 END AS by_river
