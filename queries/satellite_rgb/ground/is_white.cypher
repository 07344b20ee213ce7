// cue: is_white
// White that is wider than a roof. Visible colour cannot say whether it is cloud, snow, salt or sand.
// pack: satellite_rgb
// param white_min_share = 0.35  of the ground nearby
MATCH (r:Region {scene: $scene})
WHERE r.is_bright AND r.white_share > $white_min_share
RETURN r.id AS id
