"""Recognises a file by its content and hands it to the module for its format."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate

from ...core.checks import InputError
from ..columns.headers import meaning_of
from ..columns.revman import is_revman
from ..source import Source, check_size
from . import revman, text, workbook


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def _with_outcomes_filled(source: Source) -> Source:
    """A merged cell names its outcome in the first of its rows only."""
    for column, name in enumerate(source.header):
        cells = [row.cells[column] for row in source.rows]
        if meaning_of(name).role != "outcome" or all(cells) or not cells[0]:
            continue
        filled: Iterable[str] = accumulate(cells, lambda above, cell: cell or above)
        rows = (
            replace(row, cells=(*row.cells[:column], cell, *row.cells[column + 1 :]))
            for row, cell in zip(source.rows, filled, strict=True)
        )
        note = f"Empty cells in the column {name!r} were taken to repeat the entry above them."
        source = replace(source, rows=tuple(rows), notes=(*source.notes, note))
    return source


def prepared(source: Source, title: str) -> Source:
    complete = revman.label_analyses if is_revman(source) else _with_outcomes_filled
    return replace(complete(source), title=title)


def open_content(
    content: bytes | str, title: str = "", *, sheet: str | None = None, encoding: str | None = None
) -> Source:
    """A table from a file's content. The content is never taken for a path or an address."""
    check_size(len(content))
    if isinstance(content, str):
        return prepared(text.from_text(content), title)
    if is_workbook(content):
        return prepared(workbook.from_sheets(workbook.read_sheets(content), sheet), title)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old (.xls) or password-protected workbook. Save it as plain .xlsx or CSV."
        )
    return prepared(text.from_text(*text.decode(content, encoding)), title)
