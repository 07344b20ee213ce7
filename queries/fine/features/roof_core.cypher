// value: roof_core
// Broad facets that touch are one roof. A sliver along the eaves must not tie two houses together.
// pack: fine, fine_rgb
// working: true
// method: connected
// param facet_min_width_m = 2.2
MATCH (r:Region {scene: $scene})
WHERE r.is_roof_facet AND r.width_m >= $facet_min_width_m
RETURN r.id AS id
