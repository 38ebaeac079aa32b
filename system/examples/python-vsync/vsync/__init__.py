"""A member of a virtually synchronous group."""
