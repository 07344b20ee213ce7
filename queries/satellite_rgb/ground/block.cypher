// value: block_open, block_roofs, block_greenness, block_green_peak, block_speckle, block_colour_speckle, block_pantex, block_size
// Means over a block around the region: of the shares that are open and like roofs, of colour, of
// texture, and of the logarithm of its regions' pixels.
// pack: satellite_rgb
// working: true
// method: nearby $block_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_open THEN 1.0 ELSE 0.0 END AS block_open,
  CASE WHEN r.is_roof_like THEN 1.0 ELSE 0.0 END AS block_roofs,
  r.greenness AS block_greenness, r.green_peak AS block_green_peak, r.speckle AS block_speckle,
  r.colour_speckle AS block_colour_speckle, r.pantex AS block_pantex, log(r.pixels) AS block_size
