// feature: island
// Land whose every neighbour is water, or a bridge. A cloud over the sea is no land, nor is a strip
// of surf, and sunlit ground with shadow all round it has no shore.
// min_area_m2: $island_min_area_m2 * $metre ^ 2
// param island_min_area_m2 = 5000
// param island_min_shore = 0.7  share of its outline that is water, not bridges and their roads
// param island_min_land = 0.5  share of its area that is seen to be land
// param island_min_built_width_m = 90  narrower paving is a jetty or a ship
// param land_min_nir = 0.08  reflectance; reefs and shoals are darker
// param land_max_ndwi = -0.08  and wetter
// param water_min_sure = 0.1  share of the water
MATCH (land:Region {scene: $scene})-[t:TOUCHES]-(neighbour:Region)
WHERE land.landmass_edge_m < $pixel_m / 2
WITH land, sum(CASE WHEN neighbour.landmass IS NULL THEN t.border_m ELSE 0.0 END) AS outline,
  sum(CASE WHEN neighbour.cover = 'water' THEN t.border_m ELSE 0.0 END) AS shore,
  max(neighbour.sure_water) AS sure
WITH land, outline, shore, sure, NOT land.cover IN ['cloud', 'shadow', 'snow', 'unknown']
  AND land.nir >= $land_min_nir AND land.ndwi <= $land_max_ndwi
  AND (land.cover <> 'built_up' OR land.built_width_m >= $island_min_built_width_m * $metre) AS dry
WITH land.landmass AS landmass, collect(land) AS ground, sum(outline) AS outline_m,
  sum(shore) AS shore_m, max(sure) AS sure_water,
  sum(CASE WHEN dry THEN land.area_m2 ELSE 0.0 END) / sum(land.area_m2) AS dry_share
WHERE shore_m >= $island_min_shore * outline_m AND dry_share >= $island_min_land
  AND sure_water >= $water_min_sure
RETURN ground AS land
