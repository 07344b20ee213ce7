"""What only a change project has: its raster, polygons, from-to table and two pictures."""
