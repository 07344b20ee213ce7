// estimate: sun_azimuth_deg, sun_sureness
// As Nagao and Matsuyama saw, shadows lie on one side of the trees and roofs that make them, and on
// the other side of open ground. The sun is opposite, clockwise from the top of the image. Its
// sureness is from 0, where no side leads, to 1.
// pack: fine, fine_rgb
// default: 180, 0
// param sure_sun_lead = 0.06  of the shadows' outline
MATCH (r:Region {scene: $scene})
WITH r, r.trees_chance + r.roof_chance AS tall
WITH r, r.perimeter_m * (1.0 - r.shadow_chance)
  * (CASE WHEN tall < 1.0 THEN tall ELSE 1.0 END - 1.0 / 2.0) AS maker
WITH sum(maker * (r.shadow_right - r.shadow_left)) AS right,
  sum(maker * (r.shadow_above - r.shadow_below)) AS up, sum(r.perimeter_m * r.shadow_chance) AS outline
WITH right, up, sqrt(right ^ 2 + up ^ 2) / ($sure_sun_lead * (outline + 1.0)) AS lead
RETURN round(degrees(atan2(right, up) + pi())) AS sun_azimuth_deg,
  round(CASE WHEN lead < 1.0 THEN lead ELSE 1.0 END, 2) AS sun_sureness
