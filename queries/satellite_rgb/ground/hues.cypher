// value: light, greenness, yellowness
// In clear air: brightness, half of it from green; and from -1 to 1, green against red and against blue.
// Leaves absorb both red and blue, soil only blue, and water only red.
// pack: satellite_rgb
// working: true
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, (r.clear_green + (r.clear_blue + r.clear_red) / 2.0) / 2.0 AS light,
  (r.clear_green - r.clear_red) / (r.clear_green + r.clear_red) AS greenness,
  (r.clear_green - r.clear_blue) / (r.clear_green + r.clear_blue) AS yellowness
