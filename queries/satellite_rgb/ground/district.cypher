// value: district_light, district_redness, district_green_peak, district_speckle, district_relief, district_patchwork, district_straightness
// Means over the district around the region: of light, colour and speckle; of the contrast between
// neighbours in light and in colour; and of straight edges.
// pack: satellite_rgb
// working: true
// method: nearby $district_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.light AS district_light, r.redness AS district_redness,
  r.green_peak AS district_green_peak, r.speckle AS district_speckle,
  r.light_contrast AS district_relief, r.colour_contrast AS district_patchwork,
  r.straightness AS district_straightness
