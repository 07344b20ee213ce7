// cue: is_land
// Ground that is neither hidden nor as broad, calm and blue as open water.
// pack: satellite_rgb
// working: true
// param calm_min_pixels = 200
// param calm_max_speckle = 0.008
// param calm_max_redness = 0.1
MATCH (r:Region {scene: $scene})
WHERE r.flagged = 0.0 AND NOT r.is_white AND NOT (r.pixels >= $calm_min_pixels
  AND r.speckle < $calm_max_speckle AND r.redness < $calm_max_redness)
RETURN r.id AS id
