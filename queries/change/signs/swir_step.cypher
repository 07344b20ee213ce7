// value: unlike_mineral
// Paving and builders' earth gain a little less in the longer short-wave band than in red. Soil and
// straw gain more, and wet ground loses. This is how far the ratio is from that of paving.
// dates: 2
// working: true
// param mineral_step = 0.6  swir2's rise over red's
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, abs((r.swir2 - r.before_swir2) / r.red_step - $mineral_step) AS value
