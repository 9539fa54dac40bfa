"""Where solving happens, and how much of a time limit it may have."""
