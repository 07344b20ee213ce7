// value: dark_sheet
// Unbroken ground that was first taken for water.
// pack: fine, fine_rgb
// working: true
// order: 201
// method: connected
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water'
RETURN r.id AS id
