// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $bare_prior
// param bare_prior = 0.62  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -2, spread 0.661, weight 1.51  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > -0.0491, spread 0.737, weight 0  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.067, spread 0.123, weight 1.16  it has no more leaf than grey ground has
// test not_paved: leaf > -0.166, spread 0.189, weight 0.6  paving has less still
// test not_green: green < 0.034, spread 0.0607, weight 0.79  it has no peak in green
// test red: green_to_red < 0.0413, spread 0.0796, weight 1.3  it is redder than it is green
// test warm: warmth_to_grey > 0.0605, spread 0.157, weight 0.66  it is redder than grey, for this camera
// test pale_where_bare: leaf_shading < 0.308, spread 0.707, weight 0.32  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0924 times, spread 0.0692, weight 1.04  it varies within as much as at its edge
// test soft: near_mottle < 0.0557, spread 0.0435, weight 0.95  nothing stands on it
// test untangled: tangle < 0.468, spread 0.319, weight 0.4  no branches cross it
// test unsquared: yard_squareness < 0.295 share, spread 0.115, weight 0.68  there are no right angles around it
// test long: log_run > 3, spread 1.24, weight 0.8  it keeps its colour for some way
// test broad: yard_breadth > 14.6 m, spread 16.2, weight 0.72  it lies in a broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.log_light - $usual_light AS light_to_usual,
  r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index AS leaf, r.green_excess AS green,
  r.green_to_red AS green_to_red, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.leaf_shading AS leaf_shading,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.near_mottle AS near_mottle, r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle,
  r.yard_squareness AS yard_squareness, log(r.longest_run_m) AS log_run,
  r.yard_breadth_m AS yard_breadth
