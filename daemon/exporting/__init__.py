"""Exports: on request to a file or a page, and kept fresh in out/."""
