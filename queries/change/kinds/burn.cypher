// class: burn
// A scar of which much is charred. Its lightly burnt edge belongs to it.
// dates: 2
// scheme: change_kind
// parent: changed
// order: 430
// param burn_min_char = 0.25  share of the scar
// param burn_min_area_m2 = 10000
MATCH (r:Region {scene: $scene})
WHERE r.scar IS NOT NULL
WITH r.scar AS scar, collect(r.id) AS ids, sum(r.area_m2) AS area_m2,
  sum(CASE WHEN r.is_charred THEN r.area_m2 ELSE 0.0 END) AS char_m2
UNWIND ids AS id
WITH id, area_m2, char_m2
WHERE char_m2 >= $burn_min_char * area_m2 AND char_m2 >= $burn_min_area_m2 * $metre ^ 2
RETURN id
