"""What rosterd asks of the operating system: locks, files that are private and whole, and child processes."""
