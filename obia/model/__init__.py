"""What a project holds, each thing declared once: nodes, measures and the manifest."""
