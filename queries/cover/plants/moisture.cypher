// value: moisture
// Water in leaves absorbs the short-wave infrared; soil and straw reflect it. From -1 to 1.
// pack: satellite
// working: true
// param black = 0.004  nothing is darker, so that ratios stay finite
MATCH (r:Region {scene: $scene})
WITH r, CASE WHEN r.swir1 > $black THEN r.swir1 ELSE $black END AS swir1
RETURN r.id AS id, (r.clear_nir - swir1) / (r.clear_nir + swir1) AS value
