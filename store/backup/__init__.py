"""Backups: zip archives of the database, the journal of the changes since, and restoring from both."""
