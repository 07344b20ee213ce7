// value: town_signs
// Signs that open ground is built on (above 0) and not soil (below 0). Each part is a weight times
// atan((measure - its usual limit) / its spread), so that no one sign decides alone.
// working: true
// param texture_weight = 1.0
// param border_weight = 1.0
MATCH (r:Region {scene: $scene})
WITH r, r.clear_nir * (1.0 - r.moisture) / (1.0 + r.moisture) AS swir1
WITH r,
  0.45 * atan((0.2 - (r.clear_red - r.clear_blue) / (r.clear_red + r.clear_blue)) / 0.08) AS grey,
  0.45 * atan((0.59 - (swir1 - r.clear_blue) / (swir1 + r.clear_blue)) / 0.07) AS flat_spectrum,
  0.65 * atan((r.swir_slope + 0.2) / 0.06) AS level_swir,
  0.5 * atan((0.15 - r.clear_red) / 0.055) AS darker_than_sand,
  0.33 * atan((0.35 - r.clear_ndvi) / 0.1) AS no_weeds,
  $detail * $texture_weight * 0.23 * atan((r.laws_energy - 0.02) / 0.008) AS rough,
  $detail * $texture_weight * 0.62 * atan((r.small_density - 0.22) / 0.1) AS crowded,
  $detail * $texture_weight * 0.37 * atan((r.red_sd / (r.clear_red + 0.05) - 0.06) / 0.025) AS mottled,
  $detail * $border_weight * 0.23 * atan((r.leaf_contrast - 0.07) / 0.03) AS among_gardens,
  $detail * $border_weight * 0.52 * atan((0.08 - r.light_contrast) / 0.04) AS evenly_lit
RETURN r.id AS id,
  grey + flat_spectrum + level_swir + darker_than_sand + no_weeds + rough + crowded + mottled
    + among_gardens + evenly_lit - 0.8 * (1.0 - $detail) AS value,
  grey AS grey, flat_spectrum AS flat_spectrum, level_swir AS level_swir,
  darker_than_sand AS darker_than_sand, no_weeds AS no_weeds, rough AS rough, crowded AS crowded,
  mottled AS mottled, among_gardens AS among_gardens, evenly_lit AS evenly_lit
