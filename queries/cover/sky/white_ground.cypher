// estimate: white_ground, white_rise, leafy_ground
// The share of the scene that is white, that white's near infrared over its green, and the share of
// the other land that is in leaf.
// pack: satellite
// method: mean
// default: 0.0
// param sure_snow_visible = 0.35  reflectance
// param snow_blue_over_red = 0.85  the least; sand and rock are redder
// param plant_ndvi = 0.35
// param land_min_nir = 0.08  reflectance
MATCH (r:Region {scene: $scene})
WITH r, r.green > $sure_snow_visible AND r.clear_blue > $snow_blue_over_red * r.clear_red AS white
RETURN r.area_m2 AS weight, CASE WHEN white THEN 1.0 ELSE 0.0 END AS white_ground,
  CASE WHEN white THEN r.nir / r.green END AS white_rise,
  CASE WHEN white OR r.clear_nir <= $land_min_nir THEN null
    WHEN r.clear_ndvi > $plant_ndvi THEN 1.0 ELSE 0.0 END AS leafy_ground
