// class: new_buildings
// New concrete and tile are bright, and a town's texture is rough.
// scheme: evidence
// parent: settlement
// needs: green, red, nir
// order: 710
// param dry_min_nir = 0.07  reflectance
// param rough_texture = 0.012  Laws energy above which ground is broken up
// param new_roof_brightness = 0.17  reflectance
// param dry_min_rise = 0.8  near infrared over green
// param roof_red_over_green = 1.2  the most
// test covered: +300 -1000  the weighed evidence makes its cover built-up
// test leafless: +40 -100  near infrared not far above red
// test dry: +0 -100  not water
// test rough: +30 -30  much texture
// test grey: +20 -20  red little above green
// test bright: +20 -40  unweathered
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'built_up' AS covered,
  r.nir < 2.0 * r.red AS leafless,
  r.nir > $dry_min_rise * r.green AND r.nir > $dry_min_nir AS dry,
  r.laws_energy >= $rough_texture AS rough,
  r.red < $roof_red_over_green * r.green AS grey,
  r.brightness >= $new_roof_brightness AS bright
