"""What both roles need: the config, slots and freezes, and perfect channels."""
