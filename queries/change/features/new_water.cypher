// feature: new_water
// Ground that water has covered, as one connected area.
// dates: 2
// min_area_m2: $change_min_pixels * $pixel_m ^ 2
// param change_min_pixels = 4
MATCH (r:Region {scene: $scene})
WHERE r.changed AND r.change_kind = 'new_water'
RETURN r.id AS id
