// class: grass
// Grass is green and, casting no shadows, paler than a canopy.
// scheme: evidence
// parent: vegetation
// needs: green, red, nir
// order: 710
// param grass_min_green = 0.06  reflectance
// param grass_min_swir1 = 0.18  reflectance
// param lush_nir = 0.42  reflectance
// test covered: +300 -1000  the weighed evidence makes its cover low plants
// test leafy: +50 -100  near infrared well above red
// test pale: +20 -30  brighter in green than a canopy
// test open: +20 -30  dry stems and soil show in the short-wave infrared
// test unfed: +10 -20  less lush than a crop
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'low_vegetation' AS covered,
  r.nir > 2.0 * r.red AS leafy,
  r.green >= $grass_min_green AS pale,
  r.swir1 >= $grass_min_swir1 AS open,
  r.nir < $lush_nir AS unfed
