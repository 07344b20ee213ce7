// value: district_signs
// The signs of a town on the open ground of the district.
// working: true
// method: nearby $district_reach
MATCH (r:Region {scene: $scene})
WHERE r.is_open
RETURN r.id AS id, r.town_signs AS value
