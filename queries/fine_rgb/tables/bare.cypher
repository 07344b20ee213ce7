// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $bare_prior
// param bare_prior = 0.9  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -2.03, spread 0.551, weight 1.33  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > 0.019, spread 0.725, weight 0.53  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.0772, spread 0.109, weight 1.34  it has no more leaf than grey ground has
// test not_paved: leaf > -0.169, spread 0.205, weight 0.37  paving has less still
// test not_green: green < 0.0404, spread 0.0719, weight 0.72  it has no peak in green
// test red: green_to_red < 0.0313, spread 0.089, weight 1.25  it is redder than it is green
// test warm: warmth_to_grey > 0.0194, spread 0.166, weight 0.54  it is redder than grey, for this camera
// test pale_where_bare: leaf_shading < 0.441, spread 0.694, weight 0.14  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0782 times, spread 0.0663, weight 1.05  it varies within as much as at its edge
// test soft: near_mottle < 0.0683, spread 0.0488, weight 0.73  nothing stands on it
// test untangled: tangle < 0.476, spread 0.337, weight 0.47  no branches cross it
// test unsquared: yard_squareness < 0.297 share, spread 0.117, weight 0.59  there are no right angles around it
// test long: log_run > 3.27, spread 1.11, weight 0.94  it keeps its colour for some way
// test broad: yard_breadth > 25.1 m, spread 17.9, weight 1.03  it lies in a broad sheet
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
