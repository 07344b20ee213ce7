"""The user's own data on a scene: rasters, shapes, borders, segments and corrections."""
