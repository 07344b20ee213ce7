// feature: forest_loss
// Ground whose trees have gone, as one connected area.
// dates: 2
// min_area_m2: $change_min_pixels * $pixel_m ^ 2
// param change_min_pixels = 4
MATCH (r:Region {scene: $scene})
WHERE r.changed AND r.change_kind = 'forest_loss'
RETURN r.id AS id
