"""Rows to estimates, one module for each kind of data."""
