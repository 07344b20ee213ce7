// estimate: haze_blue, haze_green, haze_red
// Haze is what the darkest ground shows beyond a shaded canopy. It falls with wavelength and soil
// rises, so blue bounds the other bands: a scene with nothing dark in it is not taken for hazy.
// pack: satellite, satellite_rgb
// param shade_blue = 0.025  reflectance
// param shade_green = 0.035
// param shade_red = 0.022
// param max_haze = 0.12
// param haze_green_over_blue = 0.8  the most
// param haze_red_over_blue = 0.6  the most
WITH $dark_blue - $shade_blue AS b, $dark_green - $shade_green AS g, $dark_red - $shade_red AS r
WITH g, r, CASE WHEN b < $blue_excess THEN b ELSE $blue_excess END AS b
WITH g, r, CASE WHEN b < 0.0 THEN 0.0 WHEN b > $max_haze THEN $max_haze ELSE b END AS b
RETURN b AS haze_blue,
  CASE WHEN g < 0.0 THEN 0.0 WHEN g > $haze_green_over_blue * b THEN $haze_green_over_blue * b
    ELSE g END AS haze_green,
  CASE WHEN r < 0.0 THEN 0.0 WHEN r > $haze_red_over_blue * b THEN $haze_red_over_blue * b
    ELSE r END AS haze_red
