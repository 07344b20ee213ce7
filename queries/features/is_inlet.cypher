// cue: is_inlet
// A dock, a creek or the water behind a mole: it all but joins the sea, and goes no way inland.
// working: true
// param inlet_max_distance_m = 600
// param water_gap_m = 100  the longest break in a body of water
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND r.waterway <> 'sea' AND r.sea_distance_m IS NOT NULL
WITH CASE WHEN r.is_stream THEN r.channel ELSE -r.basin END AS part, collect(r.id) AS ids,
  min(r.sea_distance_m) AS nearest_m, max(r.sea_distance_m) AS farthest_m
WHERE nearest_m <= $water_gap_m * $metre AND farthest_m <= $inlet_max_distance_m * $metre
UNWIND ids AS id
RETURN id
