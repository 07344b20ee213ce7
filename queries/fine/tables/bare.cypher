// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine
// working: true
// method: odds $bare_prior
// param bare_prior = -0.4  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -1.91, spread 0.372, weight 0.97  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > 0.432, spread 0.545, weight 0.79  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.286, spread 0.213, weight 0.6  it has no more leaf than grey ground has
// test not_paved: leaf > 0.023, spread 0.295, weight 0.42  it has a trace of leaf, which paving lacks
// test not_green: green < 0.0475, spread 0.0563, weight 0.37  it has no peak in green
// test red: green_to_red < 0.00394, spread 0.0688, weight 0.63  it is redder than it is green
// test warm: warmth_to_grey > -0.0126, spread 0.12, weight 0.4  it is redder than grey, for this camera
// test warmer_than_usual: warmth_to_usual > 0.0737, spread 0.112, weight 1.22  it is redder than the scene's other ground
// test pale_where_bare: leaf_shading < -0.208, spread 0.514, weight 0.54  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0772 times, spread 0.0888, weight 0.65  it varies within as much as at its edge
// test unbuilt: yard_corners < 0.0161, spread 0.00837, weight 0.58  there are no corners around it
// test long: log_run > 2.58, spread 1.1, weight 0.41  it keeps its colour for some way
// test broad: yard_breadth > 3.93 m, spread 10.5, weight 0.07  it lies in a broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.log_light - $usual_light AS light_to_usual,
  r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index AS leaf, r.green_excess AS green,
  r.green_to_red AS green_to_red, r.red_to_blue - $cast_warmth AS warmth_to_grey,
  r.red_to_blue - $usual_warmth AS warmth_to_usual, r.leaf_shading AS leaf_shading,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.yard_squareness * r.yard_mottle AS yard_corners, log(r.longest_run_m) AS log_run,
  r.yard_breadth_m AS yard_breadth
