// value: opening
// Connected ground that is neither wooded, built on nor under water.
// working: true
// method: connected
MATCH (r:Region {scene: $scene})
WHERE r.cover IN ['low_vegetation', 'bare']
RETURN r.id AS id
