"""The SQLite database: its tables, its migrations and the queries on it."""

from store.database.connection import FILE_NAME, Database
