"""What an event means, repairs and substitute lists. No files, database or clock."""
