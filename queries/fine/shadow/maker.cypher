// value: maker_sunward
// How likely it is that a tree or a roof stands between a region and the sun.
// pack: fine, fine_rgb
// working: true
// method: toward $sun_azimuth_deg $long_shadow_reach
MATCH (r:Region {scene: $scene})
RETURN r.id AS id, r.trees_chance + r.roof_chance AS value
