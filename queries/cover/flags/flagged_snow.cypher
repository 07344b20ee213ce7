// cue: is_snow
// What the provider's quality band marks as snow. These packs do not look for it.
// pack: satellite_rgb, fine, fine_rgb
MATCH (r:Region {scene: $scene})
WHERE r.flagged = -1.0
RETURN r.id AS id
