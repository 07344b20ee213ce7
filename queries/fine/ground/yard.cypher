// value: yard_light, yard_mottle, yard_squareness, yard_run_m, yard_breadth_m
// Means over the ground around a region, about as far as a house with its yard reaches.
// pack: fine, fine_rgb
// working: true
// method: nearby $yard_reach_m
// param yard_reach_m = 12
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.log_light AS yard_light, r.near_mottle AS yard_mottle,
  r.edge_squareness AS yard_squareness, r.longest_run_m AS yard_run_m,
  r.shortest_run_m AS yard_breadth_m
