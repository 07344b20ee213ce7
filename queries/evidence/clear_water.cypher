// class: clear_water
// Clear water is dark, and darker at each longer wavelength.
// scheme: evidence
// parent: water
// needs: green, red, nir
// order: 710
// param dark_water_max_nir = 0.12  reflectance
// param dark_water_max_swir1 = 0.05  reflectance
// param silt_red = 0.055  reflectance above which water carries silt
// test covered: +300 -1000  the weighed evidence makes its cover water
// test absorbing: +50 -100  dark in the near infrared
// test falling: +30 -60  darker there than in green
// test black: +20 -40  black in the short-wave infrared
// test clean: +20 -30  dark in red
MATCH (r:Region {scene: $scene})
RETURN r.id AS id,
  r.cover = 'water' AS covered,
  r.nir < $dark_water_max_nir AS absorbing,
  r.nir < r.green AS falling,
  r.swir1 < $dark_water_max_swir1 AS black,
  r.red < $silt_red AS clean
