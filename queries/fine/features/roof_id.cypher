// value: roof_id
// The roof that a facet is part of. A sliver joins a roof that it touches.
// pack: fine, fine_rgb
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.is_roof_facet
OPTIONAL MATCH (r)-[:TOUCHES]-(n:Region)
WITH r.id AS id, r.roof_core AS own, min(n.roof_core) AS beside
RETURN id, coalesce(own, beside) AS value
