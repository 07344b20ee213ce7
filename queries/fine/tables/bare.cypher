// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $bare_prior
// param bare_prior = 0.63  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -1.94, spread 0.365, weight 0.99  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > 0.371, spread 0.549, weight 0.78  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.295, spread 0.209, weight 0.59  it has no more leaf than grey ground has
// test not_paved: leaf > 0.079, spread 0.275, weight 0.68  paving has less still
// test not_green: green < 0.0504, spread 0.0548, weight 0.46  it has no peak in green
// test red: green_to_red < 0.00475, spread 0.0691, weight 0.68  it is redder than it is green
// test warm: warmth_to_grey > -0.0193, spread 0.114, weight 0.54  it is redder than grey, for this camera
// test warmer_than_usual: warmth_to_usual > 0.0721, spread 0.112, weight 0.89  it is redder than the scene's other ground
// test pale_where_bare: leaf_shading < -0.332, spread 0.505, weight 0.8  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0717 times, spread 0.0892, weight 0.56  it varies within as much as at its edge
// test unbuilt: yard_corners < 0.017, spread 0.00804, weight 0.72  there are no corners around it
// test long: log_run > 2.43, spread 1.05, weight 0.39  it keeps its colour for some way
// test broad: yard_breadth > 3.05 m, spread 9.89, weight 0.23  it lies in a broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.log_light - $usual_light AS light_to_usual,
  r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index AS leaf, r.green_excess AS green,
  r.green_to_red AS green_to_red, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.red_to_blue - $usual_warmth AS warmth_to_usual, r.leaf_shading AS leaf_shading,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.yard_squareness * r.yard_mottle AS yard_corners, log(r.longest_run_m) AS log_run,
  r.yard_breadth_m AS yard_breadth
