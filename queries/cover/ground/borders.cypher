// value: light_contrast, blue_lift, nir_lift, shadow_border
// How a region differs from its neighbours, by length of border: in lighting; as ratios
// in blue and near infrared; and the share of it along small dark spots, which may be its shadows.
// pack: satellite
// working: true
// default: 0.08, 1.0, 1.0, 0.0
// param cast_shadow_max_light = 0.8  of the region's own, in red and near infrared
// param cast_shadow_max_pixels = 20
// param caster_max_ndvi = 0.4  a tree casts a shadow too
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
RETURN r.id AS id,
  sum(t.border_m * abs(r.clear_nir - n.clear_nir) / (r.clear_nir + n.clear_nir)) / sum(t.border_m)
    AS light_contrast,
  sum(t.border_m * r.clear_blue) / sum(t.border_m * n.clear_blue) AS blue_lift,
  sum(t.border_m * r.clear_nir) / sum(t.border_m * n.clear_nir) AS nir_lift,
  sum(CASE WHEN r.clear_ndvi < $caster_max_ndvi AND n.pixels <= $cast_shadow_max_pixels
    AND n.clear_nir < $cast_shadow_max_light * r.clear_nir
    AND n.clear_red < $cast_shadow_max_light * r.clear_red THEN t.border_m ELSE 0.0 END)
    / sum(t.border_m) AS shadow_border
