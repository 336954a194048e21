"""Measurements: read from tables, and compared with a fluid."""
