// value: casts_shadow, casts_dark
// The signs that a region stands high: how much more shadow, and how much less light, lies behind it
// than on its sunny side.
// pack: fine, fine_rgb
// working: true
// default: 0
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, $sun_sureness * (r.shadow_behind - r.shadow_sunward) AS casts_shadow,
  $sun_sureness * (r.light_sunward - r.light_behind) AS casts_dark
