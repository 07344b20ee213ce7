// feature: building
// Nagao and Matsuyama's house: facets of one roof, with a shadow beside them that they make. The
// shadow is matched, and is no part of the footprint. Under a high sun there may be none, and then
// the roof must leave little doubt, or be known to stand tall. A long, narrow ribbon is a street.
// pack: fine, fine_rgb
// min_area_m2: $building_min_area_m2
// param building_min_area_m2 = 20
// param building_min_shadow = 0.02  of its facets' outlines
// param building_min_casting = -0.05  the share of shadow behind it, less that on its sunny side
// param sure_roof_evidence = 0  log odds
// param street_min_length_m = 40
// param street_max_width_m = 6.5  its area over that length
// param shadow_min_chance = 0.25
MATCH (facet:Region {scene: $scene})
WHERE facet.roof_id IS NOT NULL
OPTIONAL MATCH (facet)-[edge:TOUCHES]-(shadow:Region)
WHERE shadow.shadow_chance > $shadow_min_chance AND NOT shadow.is_roof_facet
WITH facet, coalesce(sum(edge.border_m), 0.0) AS shadow_m
WITH facet.roof_id AS house, collect(facet) AS roof,
  sum(shadow_m) / sum(facet.perimeter_m) AS shadow_share,
  sum(facet.area_m2 * facet.casts_shadow) / sum(facet.area_m2) AS casting,
  sum(facet.area_m2 * facet.roof_evidence) / sum(facet.area_m2) AS evidence,
  max(facet.stands_tall) AS tall, sum(facet.area_m2) AS area_m2,
  $pixel_m * sqrt((max(facet.row_max) - min(facet.row_min)) ^ 2
    + (max(facet.col_max) - min(facet.col_min)) ^ 2) AS span_m
WHERE tall OR ((span_m < $street_min_length_m OR area_m2 > $street_max_width_m * span_m)
  AND (evidence > $sure_roof_evidence
    OR (shadow_share >= $building_min_shadow AND casting > $building_min_casting)))
RETURN roof
