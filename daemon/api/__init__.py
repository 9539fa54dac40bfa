"""The JSON API for other programs, which the page's server serves under /api/v1."""
