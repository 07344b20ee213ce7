// value: landmass
// Unbroken land. A bridge does not tie an island to the shore.
// working: true
// method: connected
MATCH (r:Region {scene: $scene})
WHERE r.cover <> 'water' AND NOT r.is_deck
RETURN r.id AS id
