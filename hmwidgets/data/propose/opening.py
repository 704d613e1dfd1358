"""From a file's content to the one table that seems to hold the trials."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ...core.checks import InputError, listing
from ..formats.encoding import decode
from ..formats.opening import sheets_in, stata_grid
from ..formats.sheets import Sheet
from ..formats.signatures import format_of
from ..formats.text import markdown_tables, separator_named
from ..grid import Grid, fold, tidy_cell
from ..limits import check_size
from ..source import Question, Source
from .delimiter import grid_in
from .from_prose import with_sentences_spread
from .header import find_header, has_trials_as_columns

_LONGEST_KEPT = 500_000  # characters


def _tidy_title(title: str) -> str:
    with suppress(UnicodeError):  # an ASCII locale leaves a file name's other letters undecoded
        title = title.encode("utf-8", "surrogateescape").decode("utf-8")
    return tidy_cell(title)


def _holds_results(grid: Grid) -> bool:
    return (
        has_trials_as_columns(grid) is not None or find_header([row.cells for row in grid.rows[:30]])[1] > 1
    )


def _likely(sheets: Mapping[str, Sheet]) -> list[str]:
    """A hidden sheet is never taken while there is one in sight."""
    in_sight = [name for name, sheet in sheets.items() if not sheet.is_hidden] or list(sheets)
    readable = [name for name in in_sight if sheets[name].grid.rows]
    return [name for name in readable if _holds_results(sheets[name].grid)] or readable or in_sight[:1]


def from_sheets(sheets: Mapping[str, Sheet], wanted: str | None, title: str) -> Source:
    names = list(sheets)
    matches = (
        _likely(sheets) if wanted is None else [name for name in names if fold(name) == fold(str(wanted))]
    )
    if wanted is not None and not matches:
        raise InputError(f"The workbook has no sheet {wanted!r} with data; it has {listing(names)}.", "sheet")
    if wanted is None and len(matches) > 1:
        raise Question(f"Which sheet holds the trials? The file has {listing(names)}.", "sheet")
    if not matches:
        raise InputError("The file is empty, or holds no table.")
    if (sheet := sheets[matches[0]]).problem:
        raise InputError(sheet.problem)
    notes = (f"Of the sheets {listing(names)}, only {matches[0]} was read.",) if len(names) > 1 else ()
    hidden = [name for name in names if sheets[name].is_hidden and wanted is None][:50]
    return Source(
        with_sentences_spread(replace(sheet.grid, notes=(*notes, *sheet.grid.notes))),
        title=_tidy_title(title),
        sheet=matches[0],
        hidden_sheets=tuple(
            name for name in hidden if name == matches[0] or _holds_results(sheets[name].grid)
        ),
    )


def _tables_in_text(
    text: str, title: str, separator: str | None, notes: Sequence[str]
) -> dict[str, Sheet] | Source:
    """A Markdown page's tables by name, or else the text as one table. Each gets these ``notes``."""
    sheets = {
        name: Sheet(replace(grid, asides=tuple(around), notes=(*notes, *grid.notes)))
        for name, (grid, around) in markdown_tables(text).items()
    }
    if sheets:
        return sheets
    grid = with_sentences_spread(grid_in(text, separator))
    if not grid.rows:
        raise InputError("The table is empty. It needs a line of column names and one line a trial.")
    kept = text if len(text) <= _LONGEST_KEPT else ""
    return Source(
        replace(grid, notes=(*notes, *grid.notes)), title=_tidy_title(title), text=kept, separator=separator
    )


def tables_in(
    content: bytes | str, title: str, *, encoding: str | None = None, separator: str | None = None
) -> dict[str, Sheet] | Source:
    """The sheets of a workbook, a document or a page, by name. A file of one table gives that table."""
    check_size(len(content))
    if isinstance(content, str):
        return _tables_in_text(content, title, separator, notes=())
    if (sheets := sheets_in(content)) is not None:
        return sheets
    if stata := stata_grid(content):
        return Source(stata, title=_tidy_title(title))
    text, notes = decode(content, encoding)
    return _tables_in_text(text, title, separator, notes)


def open_content(
    content: bytes | str,
    title: str = "",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    rows: Collection[int] | None = None,
) -> Source:
    """The content is never taken for a path or an address. ``rows`` can tell which table of a page it is."""
    separator = None if separator is None else separator_named(separator)
    found = tables_in(content, title, encoding=encoding, separator=separator)
    if isinstance(found, Source):
        return found
    holding = [name for name, one in found.items() if rows and all(map(one.grid.cells, rows))]
    is_a_page = isinstance(content, str) or format_of(content) == "text"
    return from_sheets(found, holding[0] if sheet is None and is_a_page and holding else sheet, title)
