// cue: is_stream
// A channel that reaches far, and many times as far as it is wide. Its width is a geometric mean,
// which neither a pool nor a trickle sways.
// working: true
// param river_min_length_m = 600
// param river_min_elongation = 12
// param river_max_width_m = 1000
MATCH (r:Region {scene: $scene})
WHERE r.channel IS NOT NULL
WITH r.channel AS channel, collect(r.id) AS ids, sum(r.area_m2) AS area_m2,
  exp(sum(r.area_m2 * log(r.water_width_m)) / sum(r.area_m2)) AS width_m,
  $pixel_m * sqrt((max(r.row_max) - min(r.row_min)) ^ 2
    + (max(r.col_max) - min(r.col_min)) ^ 2) AS span_m
WITH ids, width_m, span_m, area_m2 / width_m AS length_m
WHERE length_m >= $river_min_length_m * $metre AND length_m >= $river_min_elongation * width_m
  AND span_m >= $river_min_elongation * width_m AND width_m <= $river_max_width_m * $metre
UNWIND ids AS id
RETURN id
