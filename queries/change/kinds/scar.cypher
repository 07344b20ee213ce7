// value: scar
// Shared by touching ground whose burn ratio fell, however little.
// dates: 2
// working: true
// method: connected
// param scar_min_drop = 0.08  of the burn ratio
// param scar_min_score = 1.5  of change_score
// param scar_max_red_rise = 0.05  reflectance
MATCH (r:Region {scene: $scene})
WHERE NOT 'shadow' IN [r.before_cover, r.cover]
  AND (r.is_charred OR (r.burn_drop > $scar_min_drop AND r.change_score > $scar_min_score
    AND r.light_now < r.light_then AND r.red_rise < $scar_max_red_rise AND r.cover <> 'water'))
RETURN r.id AS id
