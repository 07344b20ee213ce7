// estimate: bright_light, leafiest
// The light of the scene's bright ground, and the leaf index of its lush ground.
// pack: fine, fine_rgb
// method: quantile 0.9
MATCH (r:Region {scene: $scene})
RETURN r.log_light AS bright_light, r.leaf_index AS leafiest, r.area_m2 AS weight
