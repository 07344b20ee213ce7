// value: water_chance, trees_chance, low_vegetation_chance, bare_chance, built_up_chance, roof_chance, shadow_chance
// A region's own evidence as chances from 0 to 1. Those of the five covers add up to 1.
// pack: fine, fine_rgb
// working: true
MATCH (r:Region {scene: $scene})
WITH r, exp(r.water_evidence) AS water, exp(r.trees_evidence) AS trees,
  exp(r.low_vegetation_evidence) AS low, exp(r.bare_evidence) AS bare,
  exp(r.built_up_evidence) AS built
WITH r, water, trees, low, bare, built, water + trees + low + bare + built AS odds
RETURN r.id AS id, water / odds AS water_chance, trees / odds AS trees_chance,
  low / odds AS low_vegetation_chance, bare / odds AS bare_chance, built / odds AS built_up_chance,
  1.0 / (1.0 + exp(-r.roof_look)) AS roof_chance,
  1.0 / (1.0 + exp(-r.shadow_look)) AS shadow_chance
