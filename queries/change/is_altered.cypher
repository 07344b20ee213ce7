// cue: is_altered
// The ground looks otherwise than it did, by more than the light and the season explain everywhere.
// Water whose colour has changed is still water.
// dates: 2
// working: true
// param change_limit = 2.1  of change_score; raise it for less change
// param speck_pixels = 2  a region of this size needs 1.4 times the score
// param beside_gain = 0.8  a region amid plain change counts for this much more
// param change_min_difference = 0.01  reflectance, before matching
MATCH (r:Region {scene: $scene})
WITH r, r.change_score * (1.0 + $beside_gain * r.change_beside)
  / sqrt(1.0 + $speck_pixels / r.pixels) AS weighed_score
WHERE weighed_score > $change_limit
  AND r.raw_difference > $change_min_difference
  AND NOT 'shadow' IN [r.before_cover, r.cover]
  AND NOT (r.cover = r.before_cover AND r.cover IN ['water', 'snow'])
RETURN r.id AS id, r.change_score AS change_score
