// cue: is_soil
// Leafless, much redder than it is blue, and without the contrast of roofs and streets.
// pack: satellite
// working: true
// param soil_max_ndvi = 0.3
// param soil_min_redness = 0.27  red against blue
// param soil_max_pantex = 0.06
// param large_soil_min_pixels = 100  a region this large may have more contrast
// param large_soil_max_pantex = 0.11
MATCH (r:Region {scene: $scene})
WHERE r.is_land AND r.clear_ndvi < $soil_max_ndvi AND r.redness > $soil_min_redness
  AND r.pantex < CASE WHEN r.pixels >= $large_soil_min_pixels THEN $large_soil_max_pantex
    ELSE $soil_max_pantex END
RETURN r.id AS id
