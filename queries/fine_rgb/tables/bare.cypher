// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $bare_prior
// param bare_prior = -0.62  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -2.08, spread 0.754, weight 1.54  dry soil and sand are bright
// test leafless: leaf_to_grey < 0.0691, spread 0.124, weight 1.14  it has no more leaf than grey ground has
// test not_paved: leaf > -0.161, spread 0.184, weight 0.6  it has a trace of leaf, which paving lacks
// test not_green: green < 0.0322, spread 0.0577, weight 0.88  it has no peak in green
// test red: green_to_red < 0.0382, spread 0.0767, weight 1.38  it is redder than it is green
// test warm: warmth_to_grey > 0.0706, spread 0.166, weight 0.56  it is redder than grey, for this camera
// test pale_where_bare: leaf_shading < 0.417, spread 0.701, weight 0.33  its paler parts are the less leafy
// test grainy: inner_roughness > 0.0937 times, spread 0.0668, weight 1.07  it varies within as much as at its edge
// test soft: near_mottle < 0.058, spread 0.0434, weight 1.01  nothing stands on it
// test untangled: tangle < 0.522, spread 0.321, weight 0.37  no branches cross it
// test unsquared: yard_squareness < 0.295 share, spread 0.116, weight 0.68  there are no right angles around it
// test long: log_run > 2.97, spread 1.25, weight 0.82  it keeps its colour for some way
// test broad: yard_breadth > 17.1 m, spread 15.1, weight 0.73  it lies in a broad sheet
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.log_light AS light, r.leaf_index - $cast_leaf AS leaf_to_grey, r.leaf_index AS leaf,
  r.green_excess AS green, r.green_to_red AS green_to_red,
  r.red_to_blue - $cast_warmth AS warmth_to_grey, r.leaf_shading AS leaf_shading,
  r.surface_roughness / (r.light_step + $edge_floor) AS inner_roughness,
  r.near_mottle AS near_mottle, r.spot_mottle / (r.spot_squareness + $edge_floor) AS tangle,
  r.yard_squareness AS yard_squareness, log(r.longest_run_m) AS log_run,
  r.yard_breadth_m AS yard_breadth
