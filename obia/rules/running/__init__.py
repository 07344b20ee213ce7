"""Running rules in an engine, in order, and writing their results into the graph."""
