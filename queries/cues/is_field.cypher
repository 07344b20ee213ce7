// cue: is_field
// A field is a large, smooth region with straight edges.
// param field_min_pixels = 30
// param field_min_straightness = 0.3  share of the boundary in straight runs
// param field_max_speckle = 0.02
MATCH (r:Region {scene: $scene})
WHERE r.pixels >= $field_min_pixels AND r.straightness >= $field_min_straightness
  AND r.speckle < $field_max_speckle
RETURN r.id AS id
