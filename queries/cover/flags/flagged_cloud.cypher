// cue: is_cloud
// What the provider's quality band marks as cloud. These packs do not look for it.
// pack: satellite_rgb, fine, fine_rgb
MATCH (r:Region {scene: $scene})
WHERE r.flagged = 1.0
RETURN r.id AS id
