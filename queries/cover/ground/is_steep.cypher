// cue: is_steep
// Too steep for water to stand on, even allowing for a DEM that is coarser than a river.
// working: true
// param water_max_slope_deg = 20
MATCH (r:Region {scene: $scene})
WHERE r.slope_deg > $water_max_slope_deg
RETURN r.id AS id
