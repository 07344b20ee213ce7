// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $bare_prior
// param bare_prior = 0.54  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -1.93, spread 0.365, weight 0.98  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > 0.427, spread 0.493, weight 0.98  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.281, spread 0.213, weight 0.56  it has no more leaf than grey ground has
// test not_paved: leaf > 0.0783, spread 0.281, weight 0.69  paving has less still
// test not_green: green < 0.0519, spread 0.0563, weight 0.53  it has no peak in green
// test red: green_to_red < 0.0121, spread 0.0686, weight 0.77  it is redder than it is green
// test warm: warmth_to_grey > -0.0183, spread 0.111, weight 0.6  it is redder than grey, for this camera
// test warmer_than_usual: warmth_to_usual > 0.0745, spread 0.109, weight 0.91  it is redder than the scene's other ground
// test pale_where_bare: leaf_shading < -0.14, spread 0.518, weight 0.67  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0641 times, spread 0.088, weight 0.62  it varies within as much as at its edge
// test unbuilt: yard_corners < 0.0157, spread 0.00757, weight 0.77  there are no corners around it
// test long: log_run > 2.49, spread 1.09, weight 0.3  it keeps its colour for some way
// test broad: yard_breadth > 3.66 m, spread 12.7, weight 0.07  it lies in a broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.log_light - $usual_light AS light_to_usual,
  r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index AS leaf, r.green_excess AS green,
  r.green_to_red AS green_to_red, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.red_to_blue - $usual_warmth AS warmth_to_usual, r.leaf_shading AS leaf_shading,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.yard_squareness * r.yard_mottle AS yard_corners, log(r.longest_run_m) AS log_run,
  r.yard_breadth_m AS yard_breadth
