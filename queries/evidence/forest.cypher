// class: forest
// A canopy is green, and its own shadows keep it dark.
// scheme: evidence
// parent: vegetation
// needs: green, red, nir
// order: 710
// param forest_max_green = 0.07  reflectance
// param forest_max_swir1 = 0.19  reflectance
// param forest_max_nir = 0.42  reflectance
// param canopy_ratio = 3  near infrared over red
// test covered: +300 -1000  the weighed evidence makes its cover trees
// test strong_infrared: +50 -0  the paper's rule 101: near infrared above all the visible bands together
// test green_peak: +10 -10  the paper's rule 103: green above blue
// test leafy: +40 -100  near infrared far above red
// test moist: +0 -50  after the paper's rule 106: wet leaves absorb the short-wave infrared
// test dim: +20 -30  dark in green
// test shaded: +10 -30  gaps between crowns hold the near infrared down
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'trees' AS covered,
  r.nir > r.blue + r.green + r.red AS strong_infrared,
  r.green > r.blue AS green_peak,
  r.nir > $canopy_ratio * r.red AS leafy,
  r.swir1 < $forest_max_swir1 AS moist,
  r.green < $forest_max_green AS dim,
  r.nir < $forest_max_nir AS shaded
