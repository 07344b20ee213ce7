// estimate: usual_light, usual_all_light, usual_roughness, usual_warmth
// The medians of the scene's ground, but for calm water and plains. They make up for the camera's
// exposure, sharpness and colour.
// pack: fine, fine_rgb
// method: quantile 0.5
// param calm_run_m = 25  broader surfaces count for little
// param calm_weight = 0.05
MATCH (r:Region {scene: $scene})
RETURN r.log_light AS usual_light, r.all_light AS usual_all_light,
  r.surface_roughness AS usual_roughness, r.red_to_blue AS usual_warmth,
  r.area_m2 * CASE WHEN r.shortest_run_m > $calm_run_m THEN $calm_weight ELSE 1.0 END AS weight
