// feature: river
// Streams and broad reaches are one river along their length, though bridges cut it. Some of it
// must be surely water, as a street's shadow is not.
// pack: satellite_rgb, fine, fine_rgb
// method: connected $water_gap_m * $metre
// min_area_m2: $river_min_area_m2 * $metre ^ 2
// param water_gap_m = 100  the longest break in a body of water
// param river_min_area_m2 = 15000
// param water_min_sure = 0.1  share of the water
MATCH (water:Region {scene: $scene})
WHERE (water.is_stream OR water.waterway = 'river') AND NOT water.is_inlet
  AND water.sure_water >= $water_min_sure
RETURN water
