// class: water
// A stream as narrow as a pixel is half bank, so only its length gives it away.
// pack: satellite
// order: 220
// param stream_min_length_m = 500
// param stream_min_pixels = 50  of length
// param stream_score = 55
MATCH (r:Region {scene: $scene})
WHERE r.streak IS NOT NULL
WITH r.streak AS streak, collect(r.id) AS ids, sum(r.length_m) AS length_m
UNWIND ids AS id
WITH id, length_m
WHERE length_m >= $stream_min_length_m * $metre AND length_m >= $stream_min_pixels * $pixel_m
RETURN id, $stream_score AS score
