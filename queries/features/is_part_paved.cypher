// cue: is_part_paved
// A bridge narrower than a pixel passes for water, but lifts the infrared and leaves it flat.
// Mixing with a green bank would lift the near infrared more.
// working: true
// param part_paved_min_swir1 = 0.04  reflectance
// param part_paved_max_ratio = 1.15  near over short-wave infrared
// param part_paved_max_inner_pct = 10
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' AND r.inner_pct <= $part_paved_max_inner_pct
  AND r.swir1 >= $part_paved_min_swir1 AND r.nir <= $part_paved_max_ratio * r.swir1
RETURN r.id AS id
