// value: leaf_contrast, light_contrast, blue_lift, nir_lift
// How a region differs from its neighbours, by length of border: in leaf and lighting, and as
// ratios in blue and near infrared.
// working: true
// default: 0.07, 0.08, 1.0, 1.0
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
RETURN r.id AS id,
  sum(t.border_m * abs(r.clear_ndvi - n.clear_ndvi)) / sum(t.border_m) AS leaf_contrast,
  sum(t.border_m * abs(r.clear_nir - n.clear_nir) / (r.clear_nir + n.clear_nir)) / sum(t.border_m)
    AS light_contrast,
  sum(t.border_m * r.clear_blue) / sum(t.border_m * n.clear_blue) AS blue_lift,
  sum(t.border_m * r.clear_nir) / sum(t.border_m * n.clear_nir) AS nir_lift
