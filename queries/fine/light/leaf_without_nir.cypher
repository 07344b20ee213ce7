// value: leaf_index, all_light
// With no near infrared, the excess of green stands in for NDVI, and visible light for all light.
// pack: fine_rgb
// working: true
// param ndvi_per_green = 3
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, $ndvi_per_green * r.green_excess AS leaf_index, r.log_light AS all_light
