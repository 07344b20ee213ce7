// value: landmass
// Ground that water surrounds. A bridge does not tie it to the shore.
// working: true
// method: enclosed
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'water' OR r.is_deck
RETURN r.id AS id
