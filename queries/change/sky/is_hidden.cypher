// cue: is_hidden
// Cloud, shadow or snow hides the ground on either date. Snow that lies on both is the ground.
// dates: 2
// working: true
MATCH (r:Region {scene: $scene})
WHERE r.cover IN ['cloud', 'shadow', 'unknown'] OR r.before_cover IN ['cloud', 'shadow', 'unknown']
  OR (r.cover = 'snow') <> (r.before_cover = 'snow')
  OR r.is_passing_white OR r.is_veiled OR r.is_shaded
RETURN r.id AS id
