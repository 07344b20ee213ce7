// value: urbanity
// Above 0 for built-up ground. A roof and a sandpit can look alike, so the surroundings count for
// more than the region. A flat grey spectrum is paving wherever it lies, except in a desert.
// working: true
// param surroundings_weight = 0.7  0 judges each region alone
// param paving_weight = 4.5
// param paving_min_blue = 0.04  reflectance; a shore's mixed pixels are flat too, but darker
MATCH (r:Region {scene: $scene})
WITH r, (0.2 - (r.clear_red - r.clear_blue) / (r.clear_red + r.clear_blue)) / 0.05 AS grey,
  (0.33 - (r.clear_nir - r.clear_blue) / (r.clear_nir + r.clear_blue)) / 0.08 AS flat
WITH r, CASE WHEN grey < flat THEN grey ELSE flat END AS paving
WITH r, CASE WHEN r.clear_blue < $paving_min_blue THEN 0.0
  WHEN r.paving_bound < paving THEN r.paving_bound ELSE paving END AS paving
WITH r, 1.2 * (1.0 - $surroundings_weight) * r.town_signs AS itself,
  $surroundings_weight * (0.47 * coalesce(r.block_signs, r.town_signs)
    + 1.1 * (coalesce(r.block_open, 0.5) - 0.5)) AS its_block,
  $surroundings_weight * 0.73 * coalesce(r.district_signs, r.town_signs) AS its_district,
  $paving_weight * (1.0 - $aridity)
    * CASE WHEN paving < 0.0 THEN 0.0 WHEN paving > 1.0 THEN 1.0 ELSE paving END AS paved,
  -0.95 - 1.15 * $aridity AS towns_are_rare
RETURN r.id AS id, itself + its_block + its_district + paved + towns_are_rare AS value,
  itself AS itself, its_block AS its_block, its_district AS its_district, paved AS paved,
  towns_are_rare AS towns_are_rare
