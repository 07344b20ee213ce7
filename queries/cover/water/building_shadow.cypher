// class: built_up
// A small dark spot with buildings all round it is their shadow, or a dark roof. A real pond
// falls more steeply from green to the near infrared.
// pack: satellite
// order: 240
// param building_shadow_max_m2 = 8000
// param building_shadow_max_nir = 0.12  reflectance
// param building_shadow_min_border = 0.75  share of its outline that is built up
// param sunlit_roof_green = 0.05  reflectance
// param building_shadow_min_rise = 0.6  near infrared over green
// param building_shadow_score = 55
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE r.pool IS NOT NULL
WITH r.id AS id, r.pool AS pool, r.area_m2 AS area, r.clear_nir AS nir, r.clear_green AS green,
  sum(CASE WHEN n.pool IS NULL THEN t.border_m ELSE 0.0 END) AS shore,
  sum(CASE WHEN n.cover = 'built_up' AND n.pool IS NULL AND n.clear_green > $sunlit_roof_green
    THEN t.border_m ELSE 0.0 END) AS built
WITH pool, collect(id) AS ids, sum(area) AS area_m2, sum(shore) AS shore_m, sum(built) AS built_m,
  max(nir) AS most_nir, min(nir / green) AS nir_over_green
UNWIND ids AS id
WITH id, area_m2, shore_m, built_m, most_nir, nir_over_green
WHERE area_m2 < $building_shadow_max_m2 * $metre ^ 2
  AND built_m > $building_shadow_min_border * shore_m
  AND most_nir < $building_shadow_max_nir AND nir_over_green > $building_shadow_min_rise
RETURN id, $building_shadow_score AS score
