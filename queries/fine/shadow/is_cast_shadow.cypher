// cue: is_cast_shadow
// Ground in the shadow of a building, a tree or the like.
// pack: fine, fine_rgb
// param shadow_min_evidence = 0  log odds
MATCH (r:Region {scene: $scene})
WHERE r.shadow_look > $shadow_min_evidence
RETURN r.id AS id
