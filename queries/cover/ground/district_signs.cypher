// value: district_speckle, district_green_peak, district_roofs, district_swell
// The signs of a town on the open ground of the district: its texture and colour; and the share of
// the district in bright spots, as roofs are. Its swell is the contrast between broad patches of
// light and dark, which hills and fields have and streets have not.
// pack: satellite
// working: true
// method: nearby $district_reach
// param roof_min_lift = 1.35  blue over the neighbours' blue
// param roof_max_pixels = 100
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, CASE WHEN r.is_open THEN r.nir_speckle END AS district_speckle,
  CASE WHEN r.is_open THEN r.green_peak END AS district_green_peak,
  CASE WHEN r.is_open AND r.blue_lift > $roof_min_lift AND r.pixels <= $roof_max_pixels
    THEN 1.0 ELSE 0.0 END AS district_roofs,
  CASE WHEN r.is_land THEN abs(r.spot_light - r.slope_light) END AS district_swell
