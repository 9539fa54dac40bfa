"""The commands about people's leave and time accounts."""
