// value: greenness
// How much of the ground living leaves cover: about 0 for soil and 1.2 for a closed canopy.
// pack: satellite
// working: true
// param moisture_weight = 0.45
// param colour_weight = 0.9
MATCH (r:Region {scene: $scene})
WITH r, r.clear_ndvi AS leafy, $moisture_weight * r.moisture AS moist,
  $colour_weight * (r.clear_green - r.clear_red) / (r.clear_green + r.clear_red) AS green_to_the_eye
RETURN r.id AS id, leafy + moist + green_to_the_eye AS value,
  leafy AS leafy, moist AS moist, green_to_the_eye AS green_to_the_eye
