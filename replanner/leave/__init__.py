"""Leave: its one record, the limits on it, and whether the roster could do without someone."""
