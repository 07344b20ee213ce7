"""What only a change project has: its raster, its polygons and its from-to table."""
