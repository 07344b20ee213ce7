// value: confidence
// The chance that the cover is right, from 0 to 1: the winning rule's score, weighed with how
// far the neighbours have another cover. It is calibrated on scenes that were left out of the fit.
// pack: satellite_rgb
// order: 590
// param confidence_offset = -0.14  log odds
// param confidence_slope = 0.6  of the score's log odds
// param confidence_discord = -0.77  log odds lost where every neighbour has another cover; under 0, they are gained
// param surest_score = 99.9
// param white_confidence = 0.2  white ground is called bare, but is more often cloud or snow
MATCH (r:Region {scene: $scene})
OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region)
WHERE n.cover <> r.cover
WITH r.id AS id, r.perimeter_m AS perimeter_m, r.is_white AND r.flagged = 0.0 AS white,
  CASE WHEN r.cover_score > $surest_score THEN $surest_score ELSE r.cover_score END AS score,
  sum(t.border_m) AS discord_m
RETURN id, CASE WHEN white THEN $white_confidence
  WHEN score > 0.0 THEN 1.0 / (1.0 + exp($confidence_discord * discord_m / perimeter_m
  - $confidence_offset - $confidence_slope * log(score / (100.0 - score)))) ELSE 0.0 END AS value
