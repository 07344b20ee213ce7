// class: harvest
// A crop or grass has grown, dried or been cut, and the field is still a field.
// dates: 2
// scheme: change_kind
// parent: unchanged
// method: odds $harvest_prior
// order: 410
// param harvest_prior = -1.6  log odds, before any test
// param crop_min_leaf = 0.35  of the vegetation index
// test crop: crop, weight 0.8  one date alone shows low plants
// test swing: swing < -0.8, spread 0.7, weight 1.5  near infrared went against red, as when leaves come or go
// test straw: unlike > 0.6, spread 0.4, weight 1  its short-wave infrared moved as that of soil, straw or mud does
// test brown: grey < 0.5, spread 0.15, weight 0.5  blue moved much less than red
// test even: pantex < 0.09, spread 0.03, weight 1  it is even while it is bare
// test wide: width > 2 pixels, spread 1, weight 0.5  it is wider than a track
// test farmed: woods < 0.5 share, spread 0.2, weight 1  it does not lie among woods
// test built: built, weight -1  one date alone shows it as built up
// test surely_built: surely_built, weight -2  that date leaves no doubt of it
// param built_sure_score = 90
// test painted: painted, weight -3  it gained more blue than any soil or leaf has
// param paint_min_blue = 0.02  reflectance, beyond the rise in red
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND (r.leaf_then > $crop_min_leaf OR r.leaf_now > $crop_min_leaf)
  AND r.water_then + r.water_now = 0.0
RETURN r.id AS id, 'low_vegetation' IN [r.before_cover, r.cover] AS crop,
  (r.nir - r.before_nir) / r.red_step AS swing, r.unlike_mineral AS unlike,
  CASE WHEN r.red_rise > 0.0 THEN r.pantex ELSE r.before_pantex END AS pantex,
  r.blue_rise / r.red_step AS grey, r.width_m / $pixel_m AS width, r.wood_around AS woods,
  'built_up' IN [r.before_cover, r.cover] AS built,
  (r.cover = 'built_up' AND r.cover_score > $built_sure_score)
    OR (r.before_cover = 'built_up' AND r.before_cover_score > $built_sure_score) AS surely_built,
  abs(r.blue_rise) > abs(r.red_rise) + $paint_min_blue AS painted
