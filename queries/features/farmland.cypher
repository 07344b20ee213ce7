// feature: farmland
// Carlotto's agricultural area: a crop beside a ploughed field. One of them has a field's shape, as
// a fairway and its rough have not. Only inner pixels count, since the mixed ones along any edge may
// pass for either. Where no crop outshines the grass, it is several ploughed plots in green land.
// method: connected $field_gap_m * $metre
// min_area_m2: $farmland_min_area_m2 * $metre ^ 2
// rivals: land_use
// param farmland_min_area_m2 = 30000
// param field_min_area_m2 = 4000  of crop, and of ploughed soil
// param field_gap_m = 20  a hedge or a track
// param ploughed_max_ratio = 200  times the crops beside it; more is a plain or a desert
// param ploughed_min_straightness = 0.4  share of the boundary in straight runs
// param ploughed_min_fit = 0.6  share of its enclosing rectangle that it fills
// param green_min_ndvi = 0.45
// param field_min_pixels = 30
MATCH (crop:Patch {scene: $scene, material: 'crop'})
  -[:TOUCHES]-(ploughed:Patch {material: 'ploughed'})
WHERE (crop.is_field_shaped OR ploughed.is_field_shaped)
  AND ploughed.area_m2 * ploughed.inner_pct / 100 >= $field_min_area_m2 * $metre ^ 2
WITH ploughed, collect(crop) AS crops, sum(crop.area_m2) AS crop_m2,
  sum(crop.area_m2 * crop.inner_pct / 100) AS inner_crop_m2
WHERE inner_crop_m2 >= $field_min_area_m2 * $metre ^ 2
  AND ploughed.area_m2 <= $ploughed_max_ratio * crop_m2
RETURN crops AS crop, ploughed
UNION ALL
MATCH (green:Patch {scene: $scene, cover: 'low_vegetation'})
  -[:TOUCHES]-(ploughed:Patch {material: 'ploughed'})
WHERE green.ndvi >= $green_min_ndvi AND ploughed.pixels >= $field_min_pixels
  AND ploughed.straightness >= $ploughed_min_straightness AND ploughed.rectangle_fit >= $ploughed_min_fit
  AND ploughed.area_m2 * ploughed.inner_pct / 100 >= $field_min_area_m2 * $metre ^ 2
WITH green, collect(ploughed) AS plots
WHERE size(plots) >= 2
UNWIND plots AS ploughed
RETURN [] AS crop, ploughed
