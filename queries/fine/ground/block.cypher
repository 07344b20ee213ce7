// value: block_light, block_leaf, block_mottle, block_squareness, block_breadth_m
// Means over the ground around a region, about as far as a block reaches.
// pack: fine, fine_rgb
// working: true
// method: nearby $block_reach_m
// param block_reach_m = 40
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.log_light AS block_light, r.leaf_index AS block_leaf,
  r.near_mottle AS block_mottle, r.edge_squareness AS block_squareness,
  r.shortest_run_m AS block_breadth_m
