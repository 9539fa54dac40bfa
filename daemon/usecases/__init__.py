"""Everything that writes. A use case takes a workspace and a request, makes one transaction, and returns a result."""
