// cue: is_wild
// Dry or snowy hills with no sure town among them. Crags, scattered trees and their shadows can
// pass for a town by a small margin, but a real one has a core that leaves no doubt.
// pack: satellite
// working: true
// param wild_max_town = 0.025  share of the surrounding land
// param wild_max_leafy = 0.7  of the scene's land; in greener land the patches are fields and woods
// param wild_min_swell = 0.085
// param wild_min_relief = 0.125
// param wild_min_snow = 0.15  share of the surrounding land
MATCH (r:Region {scene: $scene})
WHERE r.sure_town < $wild_max_town AND $leafy_ground < $wild_max_leafy
  AND (r.wide_swell > $wild_min_swell OR r.wide_relief > $wild_min_relief
    OR r.wide_snow > $wild_min_snow)
RETURN r.id AS id
