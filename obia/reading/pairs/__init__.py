"""Two scenes of one place, made comparable pixel for pixel."""
