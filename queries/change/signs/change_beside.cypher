// value: change_beside
// The share of a region's outline that it has in common with ground which has plainly changed.
// dates: 2
// working: true
// default: 0.0
// param plain_change = 4  of change_score
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE n.change_score > $plain_change
WITH r.id AS id, r.perimeter_m AS perimeter_m, sum(t.border_m) AS changed_m
RETURN id, changed_m / perimeter_m AS value
