"""Presentation of a table's results: the terminal, CSV, JSON, xlsx and HTML."""
