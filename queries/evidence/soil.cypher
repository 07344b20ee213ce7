// class: soil
// Soil rises steadily with wavelength, as roofs do, but is smooth.
// scheme: evidence
// needs: green, red, nir
// order: 710
// param dry_min_nir = 0.07  reflectance
// param rough_texture = 0.012  Laws energy above which ground is broken up
// param dry_min_rise = 0.8  near infrared over green
// param soil_min_rise = 1.1  short-wave over near infrared
// test covered: +300 -1000  the weighed evidence makes its cover bare
// test leafless: +40 -100  near infrared not far above red
// test dry: +0 -100  not water
// test brown: +20 -40  red above green
// test rising: +20 -30  still rising into the short-wave infrared
// test smooth: +30 -30  little texture
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'bare' AS covered,
  r.nir < 2.0 * r.red AS leafless,
  r.nir > $dry_min_rise * r.green AND r.nir > $dry_min_nir AS dry,
  r.red > r.green AS brown,
  r.swir1 > $soil_min_rise * r.nir AS rising,
  r.laws_energy < $rough_texture AS smooth
