"""The scheduler's way to the department's files: people and their links, uploads and downloads."""
