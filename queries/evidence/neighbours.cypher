// value: water_beside, trees_beside, low_vegetation_beside, bare_beside, built_up_beside
// How likely each class is along a region's border, by its neighbours' own evidence.
// pack: satellite, satellite_rgb
// working: true
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WITH r.id AS id, t.border_m AS border_m, exp(n.water_evidence) AS water,
  exp(n.trees_evidence) AS trees, exp(n.low_vegetation_evidence) AS low,
  exp(n.bare_evidence) AS bare, exp(n.built_up_evidence) AS built
WITH id, border_m, water, trees, low, bare, built,
  border_m / (water + trees + low + bare + built) AS part
RETURN id, sum(part * water) / sum(border_m) AS water_beside,
  sum(part * trees) / sum(border_m) AS trees_beside,
  sum(part * low) / sum(border_m) AS low_vegetation_beside,
  sum(part * bare) / sum(border_m) AS bare_beside,
  sum(part * built) / sum(border_m) AS built_up_beside
