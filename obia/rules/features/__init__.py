"""Features: things on the ground, made of the nodes that a rule matched."""
