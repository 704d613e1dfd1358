"""Rows of text from Excel workbooks and DataFrames."""

from __future__ import annotations

import io
import numbers
import re
import warnings
import zipfile
from typing import Any

from ...core.checks import InputError, listing
from ..source import MAX_COLUMNS, Question, Source, check_shape, fold
from .grid import find_header, from_lines

MAX_UNPACKED = 30 * 2**20


def cell_text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value)
    text = repr(float(value)).removesuffix(".0")
    # A stored 1.234 must never be taken for one thousand two hundred and thirty-four.
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def from_dataframe(frame: Any) -> Source:
    check_shape(*frame.shape)
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=frame.index.name or "Label", allow_duplicates=True)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return from_lines([header, *([cell_text(value) for value in row] for row in cells)])


def _lines(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    lines, width = [], 1
    for count, values in enumerate(sheet.iter_rows(values_only=True)):
        if any(value is not None for value in values[MAX_COLUMNS:]):
            check_shape(1, len(values))
        line = [cell_text(value) for value in values[:MAX_COLUMNS]]
        check_shape(count, max(1, len(values) // MAX_COLUMNS))
        if any(line):
            lines.append(line)
            check_shape(len(lines), width := max(width, len(line)))
    return [[*line, *[""] * (width - len(line))] for line in lines]


def read_sheets(data: bytes) -> dict[str, list[list[str]]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError(
                    "The workbook unpacks to more than the limit of 30 MB. Save only the trial table."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {sheet.title: _lines(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in any of zipfile's, XML's or openpyxl's ways
        raise InputError(
            "The file is not a readable Excel workbook. Save it again as .xlsx or CSV."
        ) from error
    return {name: lines for name, lines in sheets.items() if lines}


def likely_sheets(sheets: dict[str, list[list[str]]]) -> list[str]:
    return [name for name, lines in sheets.items() if find_header(lines)[1] > 1] or list(sheets)


def from_sheets(sheets: dict[str, list[list[str]]], sheet: str | None) -> Source:
    names = list(sheets)
    if sheet is not None:
        matches = [name for name in names if fold(name) == fold(str(sheet))]
        if not matches:
            raise InputError(
                f"The workbook has no sheet {sheet!r} with data; it has {listing(names)}.", "sheet"
            )
    else:
        matches = likely_sheets(sheets)
        if len(matches) > 1:
            raise Question(f"Which sheet holds the trials? The workbook has {listing(names)}.", "sheet")
    if not matches:
        raise InputError("The workbook is empty.")
    notes = [f"Of the sheets {listing(names)}, only {matches[0]} was read."] if len(names) > 1 else []
    return from_lines(sheets[matches[0]], notes)
