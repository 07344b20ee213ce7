// class: unchanged
// It is the light, the haze or the rest of the scene that has changed.
// dates: 2
// scheme: change_kind
// method: odds $unchanged_prior
// order: 410
// param unchanged_prior = -1.5  log odds, before any test
// param season_min_difference = 0.025  reflectance
// param still_max_share = 0.75  of the usual difference between the images
// param closed_min_leaf = 0.45  of the vegetation index
// param kept_max_leaves = 0.15  of the vegetation index
// param tone_max_share = 0.2  of its reflectance
// test still: still, weight 4  it looks more as it did than most ground does
// test standing: standing, weight 3  each date alone shows trees
// test leafy: leafy, weight 3  it is in leaf on both dates, and about as fully
// test toned: toned, weight 3  no band differs by more than another sun or tone curve can make it
// test slight: score < 4.5, spread 2, weight 0.8  its two spectra are not far apart
MATCH (r:Region {scene: $scene})
WHERE r.is_altered
RETURN r.id AS id, $usual_difference > $season_min_difference
    AND r.raw_difference < $still_max_share * $usual_difference AS still,
  r.cover = 'trees' AND r.before_cover = 'trees' AS standing, r.change_score AS score,
  r.leaf_now > $closed_min_leaf AND abs(r.leaf_rise) < $kept_max_leaves AS leafy,
  abs(r.red_rise) < $tone_max_share * r.red AND abs(r.blue_rise) < $tone_max_share * r.blue_now
    AND abs(r.light_now - r.light_then) < $tone_max_share * r.light_now AS toned
