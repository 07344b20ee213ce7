// value: redness, green_peak
// Colour in clear air, from -1 to 1: red against blue, and green against those two. Soil is red.
// Tile, slate and asphalt lack the peak in green that soil and plants have.
// pack: satellite, satellite_rgb
// working: true
MATCH (r:Region {scene: $scene})
WITH r, (r.clear_red + r.clear_blue) / 2.0 AS ends
RETURN r.id AS id, (r.clear_red - r.clear_blue) / (r.clear_red + r.clear_blue) AS redness,
  (r.clear_green - ends) / (r.clear_green + ends) AS green_peak
