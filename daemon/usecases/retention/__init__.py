"""Erasing what is older than `service.retention_days`, without changing a figure."""
