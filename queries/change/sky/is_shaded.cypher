// cue: is_shaded
// A shadow that one date alone does not show. With no cloud in view, the ground must be in leaf on
// both dates; and no wood on the darker one, for a wood is darker than a crop.
// dates: 2
// working: true
// param cloudy_min_share = 0.015  of the district
// param kept_max_leaves = 0.15  of the vegetation index
// param shade_max_light = 0.6  of the other date's
// param closed_min_leaf = 0.45  of the vegetation index
MATCH (r:Region {scene: $scene})
WITH r, r.leaf_now > $closed_min_leaf AND abs(r.leaf_rise) < $kept_max_leaves AS in_leaf
WHERE (r.shade_now < $shade_max_light
    AND (r.cloudy_now > $cloudy_min_share OR (in_leaf AND r.cover <> 'trees')))
  OR (r.shade_then < $shade_max_light
    AND (r.cloudy_then > $cloudy_min_share OR (in_leaf AND r.before_cover <> 'trees')))
RETURN r.id AS id
