// estimate: metre
// One metre in the graph's units. An image with no georeferencing is measured in pixels.
// pack: satellite, satellite_rgb
// param assumed_pixel_m = 20
MATCH (s:Scene {scene: $scene})
RETURN CASE WHEN s.crs = 'unknown' AND s.pixel_m = 1.0 THEN 1.0 / $assumed_pixel_m ELSE 1.0 END AS value
