// value: sure_water
// The share of a body of water that is surely water, and not shadow or wet ground.
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.water_body IS NOT NULL
WITH r.water_body AS body, collect(r.id) AS ids,
  sum(CASE WHEN r.is_sure_cover THEN r.area_m2 ELSE 0.0 END) / sum(r.area_m2) AS value
UNWIND ids AS id
RETURN id, value
