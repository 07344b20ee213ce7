"""The measures of fine imagery, whose windows are sizes on the ground: surfaces and crowns."""
