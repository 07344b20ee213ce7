// value: sure_town, wide_snow, wide_swell, wide_relief
// Over the land of a wider district: the share that is surely built up by its own evidence, the
// share under snow, and the means of the two signs of hills.
// pack: satellite
// working: true
// method: nearby $surroundings_reach
// param sure_town_lead = 3  log odds over every other class of land
MATCH (r:Region {scene: $scene})
WHERE r.is_land OR r.is_snow
WITH r, r.built_up_evidence - $sure_town_lead AS town
RETURN r.id AS id, CASE WHEN r.is_land AND town > r.bare_evidence AND town > r.trees_evidence
    AND town > r.low_vegetation_evidence THEN 1.0 ELSE 0.0 END AS sure_town,
  CASE WHEN r.is_snow THEN 1.0 ELSE 0.0 END AS wide_snow,
  r.district_swell AS wide_swell, r.district_relief AS wide_relief
