"""Files as a hospital has them: bytes become sheets of text, and sheets become tables, grids and events."""
