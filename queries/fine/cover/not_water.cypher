// class: *
// A shadow is not water, though it is as dark: it is small, and something tall stands on its sunny
// side. Nor is a speck, or a sheet that hardly looks like water as a whole. It gets its next cover.
// pack: fine, fine_rgb
// scheme: cover
// order: 202
// param sheet_min_m2 = 60
// param sheet_min_water = 0.45  the mean chance
// param cast_max_m2 = 5000
// param cast_max_breadth_m = 22
// param cast_min_shadow = 0.38  the mean chance
// param cast_min_maker = 0.1  the mean chance of a tree or a roof on its sunny side
// param next_cover_score = 50
MATCH (r:Region {scene: $scene})
WHERE r.dark_sheet IS NOT NULL
WITH r.dark_sheet AS sheet, collect({id: r.id, name: r.cover_runner_up}) AS parts,
  sum(r.area_m2) AS area_m2, sum(r.area_m2 * r.water_chance) AS water,
  sum(r.area_m2 * r.shadow_chance) AS shadow, sum(r.area_m2 * r.maker_sunward) AS maker,
  sum(r.area_m2 * r.shortest_run_m) AS breadth
WHERE area_m2 < $sheet_min_m2 OR water < $sheet_min_water * area_m2
  OR (area_m2 < $cast_max_m2 AND shadow > $cast_min_shadow * area_m2
    AND maker > $cast_min_maker * area_m2 AND breadth < $cast_max_breadth_m * area_m2)
UNWIND parts AS part
RETURN part.id AS id, part.name AS name, $next_cover_score AS score
