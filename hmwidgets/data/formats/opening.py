"""Recognises a file by its content and hands it to the module for its format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.checks import InputError
from ...core.libraries import INSTALLED_VERSION, is_installed
from ..grid import Grid
from ..limits import check_size
from . import ods, word, xls, xlsx
from .frames import read_stata
from .sheets import Sheet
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
_NEEDS = {  # a library that a browser lacks, and what to do there
    "docx": ("docx", "Copy the table in Word, and paste it here."),
    "dta": ("pandas", "Export it from Stata as CSV or for Excel, and open that."),
}


@contextmanager
def _readable(kind: str) -> Iterator[None]:
    if kind in _NEEDS and not is_installed(_NEEDS[kind][0]):
        raise InputError(f"Reading a {_NAMES[kind]} needs {INSTALLED_VERSION}. {_NEEDS[kind][1]}")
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
        found = _WORKBOOKS[kind](content)
    return {name: sheet for name, sheet in found.items() if sheet.grid.rows or sheet.problem}


def stata_grid(content: bytes) -> Grid | None:
    if format_of(content) != "dta":
        return None
    with _readable("dta"):
        return read_stata(content)
