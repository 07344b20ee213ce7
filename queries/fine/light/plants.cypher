// estimate: plant_light
// The median light of the scene's plants, against which crowns are dark and lawns bright.
// pack: fine, fine_rgb
// method: quantile 0.5
// default: $usual_light
MATCH (r:Region {scene: $scene})
RETURN r.log_light AS value, r.area_m2 * r.plant_share AS weight
