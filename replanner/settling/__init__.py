"""What follows from a change: the published roster is repaired, proposals are kept current, and drafts valid."""
