"""Frozen records of a table's groups."""
