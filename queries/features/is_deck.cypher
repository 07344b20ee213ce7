// cue: is_deck
// A way across water that is mostly paved. One that is grown over or sandy is a neck of land.
// working: true
// param deck_max_ndvi = 0.4
// param deck_min_greyness = 0.85  green over red; soil and sand are redder
// param deck_min_share = 0.3  of a region not known to be built up, that must lie over the water
// param way_min_paved = 0.55  share of the crossing
MATCH (r:Region {scene: $scene})
WHERE r.way IS NOT NULL
WITH r, NOT r.cover IN ['cloud', 'snow'] AND r.ndvi < $deck_max_ndvi
  AND (r.cover = 'built_up' OR (r.green >= $deck_min_greyness * r.red
    AND r.water_crossing_m2 >= $deck_min_share * r.area_m2)) AS paved
WITH r.way AS way, collect(CASE WHEN paved THEN r.id END) AS ids,
  sum(CASE WHEN paved THEN r.water_crossing_m2 ELSE 0.0 END) / sum(r.water_crossing_m2) AS paved_share
WHERE paved_share >= $way_min_paved
UNWIND ids AS id
RETURN id
