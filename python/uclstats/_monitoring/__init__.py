"""Trends, tests against a standard, and cleanup levels."""
