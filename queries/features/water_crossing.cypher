// value: water_crossing_m2
// Narrow ground with water on both sides and land at both ends. A pier has land at one end only.
// working: true
// method: crossing $bridge_max_width_m
// param bridge_max_width_m = 90
// param bridge_min_water_m2 = 20000  a strip between two puddles or shadows crosses nothing
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND NOT r.is_part_paved
WITH r.water_body AS body, collect(r.id) AS ids, sum(r.area_m2) AS area_m2
WHERE area_m2 >= $bridge_min_water_m2
UNWIND ids AS id
RETURN id
