// cue: is_bright
// As bright and colourless as cloud; or burnt out, as cloud is in 8 bits.
// pack: satellite_rgb
// working: true
// param white_blue = 0.27  reflectance
// param white_min_ratio = 0.85  blue over red; sand and concrete are redder
// param burnt_min_green = 0.14  reflectance
// param burnt_min_share = 0.96  of the scene's brightest
// param burnt_max_speckle = 0.006
MATCH (r:Region {scene: $scene})
WHERE (r.clear_blue > $white_blue AND r.blue > $white_min_ratio * r.red)
  OR (r.green > $burnt_min_green AND r.speckle < $burnt_max_speckle
    AND r.green > $burnt_min_share * $top_green AND r.red > $burnt_min_share * $top_red)
RETURN r.id AS id
