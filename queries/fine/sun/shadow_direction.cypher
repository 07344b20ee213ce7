// estimate: shadow_azimuth_deg
// Shadows fall away from the sun.
// pack: fine, fine_rgb
RETURN $sun_azimuth_deg + degrees(pi()) AS value
