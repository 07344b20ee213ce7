// feature: sea
// Wide water that lies open to the scene's edge, with its harbours. Only a DEM tells it from a
// great lake.
// method: connected $water_gap_m * $metre
// param water_gap_m = 100  the longest break in a body of water
// param water_min_sure = 0.1  share of the water
MATCH (water:Region {scene: $scene})
WHERE (water.waterway = 'sea' OR water.is_inlet) AND water.sure_water >= $water_min_sure
RETURN water
