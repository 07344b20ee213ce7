// value: openness
// Crowns shade each other, so a canopy is dark in every band, and rough. Grass and crops are bright
// and smooth. Each part is a weighted logarithm, 0 where the two usually meet.
// working: true
// param edge_green = 0.056  reflectance
// param edge_red = 0.045
// param edge_nir = 0.3
// param edge_swir1 = 0.19
// param edge_texture = 0.015  Laws' energy; less in a scene whose woods are smoother than this
// param smoothness_weight = 0.25
MATCH (r:Region {scene: $scene})
WITH r, 0.95 * log10(r.clear_green / $edge_green) AS bright_green,
  1.25 * log10(r.clear_red / $edge_red) AS bright_red,
  1.2 * log10(r.clear_nir / $edge_nir) AS bright_nir,
  0.45 * log10(r.clear_nir * (1.0 - r.moisture) / (1.0 + r.moisture) / $edge_swir1) AS bright_swir,
  $smoothness_weight * atan(4.0 * log10(
    (CASE WHEN $canopy_texture < $edge_texture THEN $canopy_texture ELSE $edge_texture END + 0.002)
    / (r.laws_energy + 0.002))) AS smooth
RETURN r.id AS id, bright_green + bright_red + bright_nir + bright_swir + smooth AS value,
  bright_green AS bright_green, bright_red AS bright_red, bright_nir AS bright_nir,
  bright_swir AS bright_swir, smooth AS smooth
