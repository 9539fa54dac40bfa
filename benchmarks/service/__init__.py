"""Measurements of the running service. Each is `python -m benchmarks.service.NAME`, and prints JSON."""
