// value: spot_mottle, spot_squareness, spot_run_m, spot_shading
// Means over the ground around a region, about as far as a crown reaches.
// pack: fine, fine_rgb
// working: true
// method: nearby $spot_reach_m
// param spot_reach_m = 4
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.near_mottle AS spot_mottle, r.edge_squareness AS spot_squareness,
  r.longest_run_m AS spot_run_m, r.leaf_shading AS spot_shading
