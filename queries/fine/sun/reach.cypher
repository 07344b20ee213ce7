// estimate: shadow_reach, long_shadow_reach
// How far from a thing its shadow is looked for: at its foot, and farther out.
// pack: fine, fine_rgb
// param shadow_foot_m = 2
// param long_shadow_m = 8
RETURN CASE WHEN $shadow_foot_m > $pixel_m THEN $shadow_foot_m ELSE $pixel_m END AS shadow_reach,
  $long_shadow_m + $pixel_m AS long_shadow_reach
