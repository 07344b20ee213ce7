// feature: river
// Streams and broad reaches are one river along their length, though bridges cut it. One that is
// too narrow to be surely water has green or built-up banks on gentle ground, as a gully's shadow
// has not.
// pack: satellite
// method: connected $water_gap_m * $metre
// min_area_m2: $river_min_area_m2 * $metre ^ 2
// param water_gap_m = 100  the longest break in a body of water
// param river_min_area_m2 = 15000
// param water_min_sure = 0.1  share of the water
// param stream_min_banks = 0.6  share of its banks that is not bare ground or snow
// param wild_min_relief = 0.125
MATCH (water:Region {scene: $scene})-[t:TOUCHES]-(bank:Region)
WHERE (water.is_stream OR water.waterway = 'river') AND NOT water.is_inlet
WITH water, sum(CASE WHEN bank.cover <> 'water' THEN t.border_m ELSE 0.0 END) AS shore,
  sum(CASE WHEN bank.cover IN ['trees', 'low_vegetation', 'built_up'] THEN t.border_m
    ELSE 0.0 END) AS green
WITH water.water_body AS body, collect(water) AS course, max(water.sure_water) AS sure_share,
  sum(green) AS green_m, sum(shore) AS shore_m, avg(water.district_relief) AS relief
WHERE sure_share >= $water_min_sure
  OR (green_m >= $stream_min_banks * shore_m AND relief < $wild_min_relief)
UNWIND course AS water
RETURN water
