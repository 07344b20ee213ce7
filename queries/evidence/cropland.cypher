// class: cropland
// A growing crop is the lushest and most even vegetation.
// scheme: evidence
// parent: vegetation
// needs: green, red, nir
// order: 710
// param lush_nir = 0.42  reflectance
// param crop_max_variation = 0.08  deviation over mean of the near infrared
// param crop_ratio = 4  near infrared over red
// param crop_min_straightness = 0.6
// test covered: +300 -1000  the weighed evidence makes its cover low plants
// test leafy: +50 -100  near infrared far above red
// test lush: +30 -60  very bright in the near infrared
// test even: +20 -20  sown at one time
// test straight: +20 -0  fields have straight edges
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'low_vegetation' AS covered,
  r.nir > $crop_ratio * r.red AS leafy,
  r.nir >= $lush_nir AS lush,
  r.nir_sd < $crop_max_variation * r.nir AS even,
  r.straightness > $crop_min_straightness AS straight
