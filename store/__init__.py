"""Everything at rest: the database, tables, events as files, exports and templates."""
