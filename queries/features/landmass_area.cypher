// value: landmass_m2
// The area of the unbroken land that a region is part of.
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.landmass IS NOT NULL
WITH r.landmass AS landmass, collect(r.id) AS ids, sum(r.area_m2) AS value
UNWIND ids AS id
RETURN id, value
