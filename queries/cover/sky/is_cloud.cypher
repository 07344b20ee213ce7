// cue: is_cloud
// Cloud, and its fringe: ground beside it that is bluer than clear ground ever is.
// pack: satellite
// param fringe_m = 150
// param veil_m = 1500  a smooth veil may lie further off
// param veil_max_texture = 0.012  Laws' energy
// param fringe_blue = 0.09  reflectance
// param fringe_haze = 0.035  blue less half of red
// param fringe_min_nir = 0.15
MATCH (r:Region {scene: $scene})
WHERE r.cloud_distance_m = 0.0
  OR (r.cloud_distance_m < $metre * CASE WHEN r.laws_energy < $veil_max_texture THEN $veil_m ELSE $fringe_m END
    AND r.clear_blue > $fringe_blue AND r.clear_blue - r.clear_red / 2.0 > $fringe_haze
    AND r.clear_nir > $fringe_min_nir AND NOT r.is_snow)
RETURN r.id AS id
