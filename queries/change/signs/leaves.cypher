// value: leaf_then, leaf_now, light_then, light_now
// On each date, matched: the vegetation index, and the near infrared, which shows shade best.
// dates: 2
// working: true
// param least_light = 0.005  reflectance
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.before_ndvi AS leaf_then, r.ndvi AS leaf_now,
  CASE WHEN r.before_nir > $least_light THEN r.before_nir ELSE $least_light END AS light_then,
  CASE WHEN r.nir > $least_light THEN r.nir ELSE $least_light END AS light_now
