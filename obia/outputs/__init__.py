"""What people look at and take away: rasters, vectors, graph files, pictures and the report."""
