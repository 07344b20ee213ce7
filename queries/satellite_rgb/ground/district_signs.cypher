// value: district_open, district_roofs, district_swell, open_redness, open_green_peak
// The signs of a town in the district: the shares that are open and like roofs, and the colour
// of its open ground. Its swell is the contrast between broad patches of light and dark,
// which hills and fields have and streets have not.
// pack: satellite_rgb
// working: true
// method: nearby $district_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_open THEN 1.0 ELSE 0.0 END AS district_open,
  CASE WHEN r.is_roof_like THEN 1.0 ELSE 0.0 END AS district_roofs,
  CASE WHEN r.is_land THEN abs(r.spot_light - r.slope_light) ELSE 0.0 END AS district_swell,
  CASE WHEN r.is_open THEN r.redness END AS open_redness,
  CASE WHEN r.is_open THEN r.green_peak END AS open_green_peak
