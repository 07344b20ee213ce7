// value: bare_evidence
// The weight of a region's own evidence for bare ground, as log odds against the other classes.
// pack: fine_rgb
// working: true
// method: odds $bare_prior
// param bare_prior = 0.94  log odds, before any test
// param edge_floor = 0.05  so that ratios stay finite
// test bright: light > -2.02, spread 0.588, weight 1.49  dry soil and sand are bright
// test brighter_than_usual: light_to_usual > 0.0352, spread 0.737, weight 0.35  it is brighter than the scene's other ground
// test leafless: leaf_to_grey < 0.0709, spread 0.113, weight 1.33  it has no more leaf than grey ground has
// test not_paved: leaf > -0.179, spread 0.202, weight 0.43  paving has less still
// test not_green: green < 0.0424, spread 0.0706, weight 0.81  it has no peak in green
// test red: green_to_red < 0.0349, spread 0.0851, weight 1.3  it is redder than it is green
// test warm: warmth_to_grey > 0.012, spread 0.162, weight 0.58  it is redder than grey, for this camera
// test pale_where_bare: leaf_shading < 0.416, spread 0.702, weight 0.18  its paler parts are the less leafy
// test grainy: inner_roughness > 0.087 times, spread 0.0655, weight 1.1  it varies within as much as at its edge
// test soft: near_mottle < 0.0645, spread 0.047, weight 0.74  nothing stands on it
// test untangled: tangle < 0.468, spread 0.332, weight 0.53  no branches cross it
// test unsquared: yard_squareness < 0.284 share, spread 0.115, weight 0.57  there are no right angles around it
// test long: log_run > 3.32, spread 1.1, weight 1.06  it keeps its colour for some way
// test broad: yard_breadth > 22.8 m, spread 18.2, weight 1.01  it lies in a broad sheet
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
