"""Getting a notice to its reader: targets, addresses and mail. Apprise is slow to load, so it is imported late."""
