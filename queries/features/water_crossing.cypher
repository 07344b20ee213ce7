// value: water_crossing_m2
// Narrow ground with water on both sides and land at both ends. A pier has land at one end only.
// working: true
// method: crossing $bridge_max_width_m * $metre
// param bridge_max_width_m = 90
// param bridge_min_water_m2 = 20000  a strip between two puddles or shadows crosses nothing
// param reach_min_area_m2 = 4000
// param water_min_sure = 0.1  share of the water
MATCH (r:Region {scene: $scene})
WHERE r.water_reach IS NOT NULL AND r.sure_water >= $water_min_sure
WITH r.water_body AS body, r.water_reach AS reach, collect(r.id) AS ids, sum(r.area_m2) AS reach_m2
WHERE reach_m2 >= $reach_min_area_m2 * $metre ^ 2
WITH body, collect(ids) AS reaches, sum(reach_m2) AS area_m2
WHERE area_m2 >= $bridge_min_water_m2 * $metre ^ 2
UNWIND reaches AS ids
UNWIND ids AS id
RETURN id
