// cue: is_doubtful
// Ground whose cover is worth checking.
// param doubtful_confidence = 0.6
MATCH (r:Region {scene: $scene})
WHERE r.cover <> 'unknown' AND r.confidence < $doubtful_confidence
RETURN r.id AS id
