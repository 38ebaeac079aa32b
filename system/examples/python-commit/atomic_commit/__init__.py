"""A participant in two-phase and three-phase commit."""
