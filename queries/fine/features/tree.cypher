// feature: tree
// One crown: the regions of a mound of leaf that are trees, if the whole mound looks like a crown or
// is known to stand tall.
// pack: fine, fine_rgb
// min_area_m2: $tree_min_area_m2
// param tree_min_area_m2 = 1.5
// param crown_min_evidence = -1.1  log odds; a tree that is marked from above may be a few metres off
MATCH (r:Region {scene: $scene})
WHERE r.cover = 'trees' AND r.crown_id IS NOT NULL
WITH r.crown_id AS mound, collect(r) AS crown, max(r.crown_evidence) AS evidence,
  max(r.stands_tall) AS tall
WHERE evidence > $crown_min_evidence OR tall
RETURN crown
