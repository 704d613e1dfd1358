"""Bytes to cells, one module a file format."""
