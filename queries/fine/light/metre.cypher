// estimate: metre, cell_m
// One metre in the graph's units, which with no georeferencing is a pixel; and about the side of the
// cells on which surfaces were measured.
// pack: fine, fine_rgb
// param least_cell_m = 0.55
RETURN 1.0 AS metre, CASE WHEN $pixel_m > $least_cell_m THEN $pixel_m ELSE $least_cell_m END AS cell_m
