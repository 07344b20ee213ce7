// value: block_signs, block_open
// The signs of a town on the open ground within a block, and the share of that block which is open.
// working: true
// method: nearby $block_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_open THEN r.town_signs END AS block_signs,
  CASE WHEN r.is_open THEN 1.0 ELSE 0.0 END AS block_open
