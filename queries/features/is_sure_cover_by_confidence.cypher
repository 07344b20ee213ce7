// cue: is_sure_cover
// Water, town or wood that leaves little doubt. A feature needs some such ground. What a rule of
// your own has decided is sure too.
// pack: satellite_rgb, fine, fine_rgb
// working: true
// param sure_confidence = 0.7
// param shipped_cover_rules = ['cover/', 'fine/', 'fine_rgb/', 'satellite_rgb/']  how their names start
MATCH (r:Region {scene: $scene})
WHERE r.confidence >= $sure_confidence
  OR none(start IN $shipped_cover_rules WHERE r.cover_rule STARTS WITH start)
RETURN r.id AS id
