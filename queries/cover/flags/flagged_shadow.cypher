// cue: is_shadow
// What the provider's quality band marks as a cloud's shadow. These packs do not look for it.
// pack: satellite_rgb, fine, fine_rgb
MATCH (r:Region {scene: $scene})
WHERE r.flagged = 2.0
RETURN r.id AS id
