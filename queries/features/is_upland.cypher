// cue: is_upland
// Water that the DEM puts too far from sea level to be the sea.
// working: true
// param sea_max_level_m = 30
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND abs(r.elevation_m) > $sea_max_level_m
RETURN r.id AS id
