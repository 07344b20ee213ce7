// cue: is_field_shaped
// A patch with the shape of a field, or of several together: it fills a rectangle or a circle, or is
// broad and straight-edged.
// working: true
// param plot_min_fit = 0.7  share of its enclosing rectangle that it fills
// param plot_min_straightness = 0.3  share of the boundary in straight runs
// param plot_min_width_m = 80
// param plot_min_pixels = 25  fewer have no shape to speak of
MATCH (p:Patch {scene: $scene})
WHERE p.pixels >= $plot_min_pixels AND (p.rectangle_fit >= $plot_min_fit
  OR (p.straightness >= $plot_min_straightness AND p.width_m >= $plot_min_width_m * $metre))
RETURN p.id AS id
