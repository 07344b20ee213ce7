// class: not_seen
// The shadow of a roof or a tree lies here on the darker date.
// dates: 2
// pack: fine, fine_rgb
// scheme: change_kind
// order: 422
MATCH (r:Region {scene: $scene})
WHERE r.is_altered AND r.red_rise * (r.light_now - r.light_then) > 0.0
  AND CASE WHEN r.red_rise < 0.0 THEN r.is_cast_shadow ELSE r.before_is_cast_shadow END
RETURN r.id AS id
