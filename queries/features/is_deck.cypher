// cue: is_deck
// A way across water that is mostly paved. One that is grown over or sandy is a neck of land.
// working: true
// param deck_max_ndvi = 0.4
// param deck_min_greyness = 0.85  green over red; soil and sand are redder
// param deck_min_share = 0.3  of a region not known to be built up, that must lie over the water
// param way_min_paved = 0.55  share of the crossing
MATCH (r:Region {scene: $scene})
WHERE r.way IS NOT NULL
WITH r.id AS id, r.way AS way, r.water_crossing_m2 AS crossing,
  NOT r.cover IN ['cloud', 'snow'] AND r.ndvi < $deck_max_ndvi
    AND r.green >= $deck_min_greyness * r.red
    AND (r.cover = 'built_up' OR r.water_crossing_m2 >= $deck_min_share * r.area_m2) AS paved
WITH way, collect(CASE WHEN paved THEN id ELSE 0 END) AS ids,
  sum(CASE WHEN paved THEN crossing ELSE 0.0 END) / sum(crossing) AS paved_share
UNWIND ids AS id
WITH id, paved_share
WHERE id > 0 AND paved_share >= $way_min_paved
RETURN id
