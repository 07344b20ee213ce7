// estimate: cast_warmth, cast_green, cast_leaf, lush_leaf
// The brightest ground is mostly white or grey, and so shows the picture's cast; but not if it is
// leafy. And the leafiest ground is lush, unless the scene has no plants.
// pack: fine
// param grey_max_leaf = 0.3
// param plant_min_leaf = 0.45
// param usual_grey_leaf = 0.08
// param usual_grey_warmth = 0.06
// param least_lush_leaf = 0.5
WITH ($plant_min_leaf - $bright_leaf) / ($plant_min_leaf - $grey_max_leaf) AS grey
WITH CASE WHEN grey > 1.0 THEN 1.0 WHEN grey < 0.0 THEN 0.0 ELSE grey END AS grey
RETURN grey * $bright_warmth + (1.0 - grey) * $usual_grey_warmth AS cast_warmth,
  grey * $bright_green AS cast_green,
  grey * $bright_leaf + (1.0 - grey) * $usual_grey_leaf AS cast_leaf,
  CASE WHEN $leafiest > $least_lush_leaf THEN $leafiest ELSE $least_lush_leaf END AS lush_leaf
