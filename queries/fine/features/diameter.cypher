// value: diameter_m
// The diameter of a circle with the area of a tree's crown.
// pack: fine, fine_rgb
MATCH (tree:Feature {scene: $scene, kind: 'tree'})
RETURN tree.id AS id, 2.0 * sqrt(tree.area_m2 / pi()) AS value
