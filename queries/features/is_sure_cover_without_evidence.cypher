// cue: is_sure_cover
// Where the scene lacks the bands to weigh the evidence, any cover comes from a rule of your own.
// pack: satellite
// working: true
// without: water_evidence
MATCH (r:Region {scene: $scene})
RETURN r.id AS id
