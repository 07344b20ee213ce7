// cue: is_among_white
// Ground among what may be clouds or snowfields, whose edges and shadows pass for roofs and ponds.
// pack: satellite_rgb
// working: true
// param among_min_white = 0.07  share of the wider district
MATCH (r:Region {scene: $scene})
WHERE r.wide_white > $among_min_white
RETURN r.id AS id
