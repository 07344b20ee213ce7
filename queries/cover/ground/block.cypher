// value: block_open, block_speckle, block_nir_speckle, block_colour_speckle, block_shading, block_shadows, block_redness
// Means over the clear ground of a block around the region: of the open share, of texture, and of
// the border with cast shadows; and the redness of its open ground.
// pack: satellite
// working: true
// method: nearby $block_reach
MATCH (r:Region {scene: $scene})
WHERE r.is_clear
RETURN r.id AS id, CASE WHEN r.is_open THEN 1.0 ELSE 0.0 END AS block_open,
  r.speckle AS block_speckle, r.nir_speckle AS block_nir_speckle,
  r.colour_speckle AS block_colour_speckle, r.shading AS block_shading,
  r.shadow_border AS block_shadows, CASE WHEN r.is_open THEN r.redness END AS block_redness
