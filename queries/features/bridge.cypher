// feature: bridge
// Paving between two waters and two banks. Round an island the two waters are one, and round the
// head of a river the two banks are; a pier has one of each. It goes straight across, where a beach
// or a dyke runs along the water. Narrow water also breaks at shoals, so there a road must lead to it.
// param bridge_min_paved = 0.6  share that is built up, or so narrow that it passes for water
// param bridge_max_slant = 3  its length over the width of the water
// param mixed_deck_pixels = 2  the width up to which paving may pass for any cover
// param bank_min_area_m2 = 10000
// param broad_water_m = 100
MATCH (deck:Region {scene: $scene, is_deck: true})
WITH deck.way AS way, collect(deck) AS decks, sum(deck.water_crossing_m2) AS area_m2,
  sum(CASE WHEN deck.cover IN ['built_up', 'water'] THEN deck.water_crossing_m2 ELSE 0.0 END)
    / sum(deck.water_crossing_m2) AS paved_share
UNWIND decks AS deck
MATCH (deck)-[t:TOUCHES]-(water:Region)
WHERE water.water_reach IS NOT NULL
WITH way, decks, area_m2, paved_share, water.water_reach AS reach, collect(DISTINCT water) AS side,
  sum(t.border_m) AS side_m, max(water.water_width_m) AS width_m
WITH way, decks, area_m2, paved_share, collect(side) AS waters, sum(side_m) / 2 AS length_m,
  exp(sum(side_m * log(width_m)) / sum(side_m)) AS water_width_m
WHERE length_m <= $bridge_max_slant * water_width_m
  OR area_m2 <= $bridge_max_slant * water_width_m * $pixel_m
UNWIND decks AS deck
OPTIONAL MATCH (deck)-[:TOUCHES]-(bank:Region)
WHERE bank.landmass_m2 >= $bank_min_area_m2 * $metre ^ 2
WITH way, decks, paved_share, waters, water_width_m, area_m2 / length_m AS width_m,
  collect(DISTINCT bank) AS banks, count(DISTINCT bank.landmass) AS landmasses,
  max(deck.cover = 'built_up' OR coalesce(bank.cover = 'built_up', false)) AS has_road
WHERE (size(waters) >= 2 OR landmasses >= 2)
  AND (has_road OR water_width_m >= $broad_water_m * $metre)
  AND (paved_share >= $bridge_min_paved OR (has_road AND width_m <= $mixed_deck_pixels * $pixel_m))
RETURN decks AS deck
