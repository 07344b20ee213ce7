// cue: is_passing_white
// White on one date only, and larger than a roof: cloud or snow, whatever the cover rules say.
// dates: 2
// working: true
// param passing_min_area_m2 = 40000
MATCH (r:Region {scene: $scene})
WHERE r.white_patch IS NOT NULL
WITH r.white_patch AS patch, collect(r.id) AS ids, sum(r.area_m2) AS area_m2
WHERE area_m2 >= $passing_min_area_m2 * $metre ^ 2
UNWIND ids AS id
RETURN id
