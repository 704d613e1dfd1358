"""Opens a file's content as a table. It brings in every file format, so a page imports it on first use."""

from .propose.opening import from_sheets, open_content, tables_in

__all__ = ["from_sheets", "open_content", "tables_in"]
