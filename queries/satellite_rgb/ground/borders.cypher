// value: light_contrast, colour_contrast, blue_lift
// How a region differs from its neighbours, by length of border: in light, in redness, and as a
// ratio in blue.
// pack: satellite_rgb
// working: true
// default: 0.08, 0.03, 1.0
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
RETURN r.id AS id,
  sum(t.border_m * abs(r.light - n.light) / (r.light + n.light)) / sum(t.border_m) AS light_contrast,
  sum(t.border_m * abs(r.redness - n.redness)) / sum(t.border_m) AS colour_contrast,
  sum(t.border_m * r.clear_blue) / sum(t.border_m * n.clear_blue) AS blue_lift
