// value: confidence
// The chance that the cover is right, from 0 to 1: the winning rule's score, less where the
// neighbours have another cover. It is calibrated on scenes that were left out of the fit.
// pack: fine
// order: 590
// param confidence_offset = 0.45  log odds
// param confidence_slope = 0.64  of the score's log odds
// param confidence_discord = 0.57  log odds lost where every neighbour has another cover
// param surest_score = 99.9
MATCH (r:Region {scene: $scene})
OPTIONAL MATCH (r)-[t:TOUCHES]-(n:Region)
WHERE n.cover <> r.cover
WITH r.id AS id, r.perimeter_m AS perimeter_m,
  CASE WHEN r.cover_score > $surest_score THEN $surest_score ELSE r.cover_score END AS score,
  sum(t.border_m) AS discord_m
RETURN id, CASE WHEN score > 0.0 THEN 1.0 / (1.0 + exp($confidence_discord * discord_m / perimeter_m
  - $confidence_offset - $confidence_slope * log(score / (100.0 - score)))) ELSE 0.0 END AS value
