"""The SQLite database: its tables, its migrations and the queries on it."""
