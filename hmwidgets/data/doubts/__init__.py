"""Checks on a table that reads without error, but may not mean what it seems to. One module a kind."""
