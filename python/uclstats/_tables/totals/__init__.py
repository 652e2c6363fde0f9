"""Weighted sums of analytes for each physical sample, made before any statistics."""
