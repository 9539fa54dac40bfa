"""A department's configuration: rosterd.yaml, its tables and request grids, and a new folder from a template."""
