"""What both kinds of server need."""
