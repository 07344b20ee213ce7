// value: channel
// Where a body of water keeps to its usual width. Each stretch counts by its length in widths, so
// a river sets that width, and a lake on its course stands out.
// working: true
// method: connected $water_gap_m * $metre
// param water_gap_m = 100  the longest break in a body of water
// param lake_min_widening = 2.5  how many times wider than its river a lake is
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
WITH r.water_body AS body, collect({id: r.id, width_m: r.water_width_m}) AS parts,
  sum(r.area_m2 / r.water_width_m) / sum(r.area_m2 / r.water_width_m ^ 2) AS usual_m
UNWIND parts AS part
WITH part.id AS id, part.width_m / usual_m AS widening
WHERE widening < $lake_min_widening
RETURN id
