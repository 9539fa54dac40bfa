"""What a physician does alone. Who they are always comes from the token or the link, and never from a form."""
