// value: landmass_m2, landmass_edge_m
// The area of the unbroken land that a region is part of, and the most that any of its regions lies
// along the edge of the scene or of its data.
// working: true
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(:Region)
WHERE r.landmass IS NOT NULL
WITH r.id AS id, r.landmass AS landmass, r.area_m2 AS area, r.perimeter_m AS perimeter,
  sum(t.border_m) AS border
WITH landmass, collect(id) AS ids, sum(area) AS landmass_m2, max(perimeter - border) AS landmass_edge_m
UNWIND ids AS id
RETURN id, landmass_m2, landmass_edge_m
