// estimate: snow_share
// The share of the scene that is surely snow: bright to the eye, dark in the short-wave infrared.
// pack: satellite
// method: mean
// param sure_snow_visible = 0.35  reflectance
// param snow_max_swir1 = 0.2  ice clouds are brighter
// param snow_min_mndwi = 0.4  green against the short-wave infrared
// param sure_snow_nir = 0.28  reflectance
MATCH (r:Region {scene: $scene})
RETURN r.area_m2 AS weight,
  CASE WHEN r.mndwi > $snow_min_mndwi AND r.green > $sure_snow_visible
    AND r.nir > $sure_snow_nir AND r.swir1 < $snow_max_swir1 THEN 1.0 ELSE 0.0 END AS value
