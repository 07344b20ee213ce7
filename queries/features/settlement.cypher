// feature: settlement
// Wide built-up ground round a core that is surely so. Crags and their shadows have no such core.
// min_area_m2: $settlement_min_area_m2 * $metre ^ 2
// rivals: land_use
// param settlement_min_area_m2 = 25000
// param core_min_pixels = 25  fewer may be sure by chance
// param hamlet_min_core = 0.4  share of a settlement that is too small to have so many
MATCH (r:Region {scene: $scene})
WHERE r.town_block IS NOT NULL
WITH r, r.cover = 'built_up' AND r.is_sure_cover AS sure
WITH r.town_block AS town, collect(CASE WHEN sure THEN r END) AS core,
  collect(CASE WHEN NOT sure THEN r END) AS outskirts,
  sum(CASE WHEN sure THEN r.pixels ELSE 0 END) AS core_pixels, sum(r.pixels) AS pixels
WHERE core_pixels >= $core_min_pixels OR core_pixels >= $hamlet_min_core * pixels
RETURN core, outskirts
