// class: not_seen
// What looks changed along a cloud or its shadow is more of the same.
// dates: 2
// scheme: change_kind
// order: 425
// repeat: 4
// param edge_min_border = 0.25  share of its outline
// param edge_max_pixels = 300
// param cloudy_min_share = 0.015  of the district
MATCH (r:Region {scene: $scene})-[t:TOUCHES]-(n:Region)
WHERE r.is_altered AND n.change_kind = 'not_seen' AND r.pixels <= $edge_max_pixels
  AND (r.cloudy_now > $cloudy_min_share OR r.cloudy_then > $cloudy_min_share)
WITH r.id AS id, r.perimeter_m AS perimeter_m, sum(t.border_m) AS hidden_m
WHERE hidden_m >= $edge_min_border * perimeter_m
RETURN id
