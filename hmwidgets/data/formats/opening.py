"""Recognises a file by its content and hands it to the module for its format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import accumulate

from ...core.checks import InputError
from ..columns.headers import meaning_of
from ..columns.revman import is_revman
from ..source import Source, check_size, tidy_cell
from . import ods, revman, text, word, xls, xlsx
from .frames import read_stata
from .long import one_row_a_trial
from .sheets import Sheet, from_sheets
from .signatures import format_of

_WORKBOOKS = {
    "xlsx": xlsx.read_sheets,
    "xls": xls.read_sheets,
    "ods": ods.read_sheets,
    "docx": word.read_sheets,
}
_NAMES = {
    "xlsx": "Excel workbook",
    "xls": "old (.xls) workbook",
    "ods": "OpenDocument spreadsheet",
    "docx": "Word document",
    "dta": "Stata file",
}


@contextmanager
def _readable(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in any of its library's ways
        raise InputError(f"The file is not a readable {_NAMES[kind]}. Save it again, or as CSV.") from error


def sheets_in(content: bytes) -> dict[str, Sheet] | None:
    """The sheets or tables that hold anything; None for a format that has just one table."""
    check_size(len(content))
    if (kind := format_of(content)) not in _WORKBOOKS:
        return None
    with _readable(kind):
        return {
            name: sheet for name, sheet in _WORKBOOKS[kind](content).items() if sheet.lines or sheet.problem
        }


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
    complete = (
        revman.label_analyses(source) if is_revman(source) else one_row_a_trial(_with_outcomes_filled(source))
    )
    return replace(complete, title=tidy_cell(title))


def open_content(
    content: bytes | str, title: str = "", *, sheet: str | None = None, encoding: str | None = None
) -> Source:
    """A table from a file's content. The content is never taken for a path or an address."""
    check_size(len(content))
    if isinstance(content, str):
        return prepared(text.from_text(content), title)
    if (sheets := sheets_in(content)) is not None:
        return prepared(from_sheets(sheets, sheet), title)
    if format_of(content) == "dta":
        with _readable("dta"):
            return prepared(read_stata(content), title)
    return prepared(text.from_text(*text.decode(content, encoding)), title)
