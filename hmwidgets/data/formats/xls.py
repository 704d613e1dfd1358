"""Excel's old binary workbooks, through xlrd."""

from __future__ import annotations

import io
import time
from collections.abc import Iterator
from typing import Any

from ...core.checks import InputError
from .scripts import shifted
from .sheets import Allowance, Line, Percent, Sheet, collect
from .xlsx import shows_percent

_SECONDS = 5  # the format states no size beforehand


def _rows(book: Any, sheet: Any, allowance: Allowance) -> Iterator[Line]:
    import xlrd

    def with_runs(text: str, runs: list[tuple[int, int]]) -> str:
        ends = [*(start for start, _ in runs[1:]), len(text)]
        directions = ({1: 1, 2: -1}.get(book.font_list[font].escapement, 0) for _, font in runs)
        pieces = (text[start:end] for (start, _), end in zip(runs, ends, strict=True))
        return text[: runs[0][0]] + "".join(map(shifted, pieces, directions))

    def value(row: int, column: int) -> Any:
        kind, stored = sheet.cell_type(row, column), sheet.cell_value(row, column)
        if runs := sheet.rich_text_runlist_map.get((row, column)):
            return with_runs(stored, runs)
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(stored, book.datemode)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[stored]
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(stored)
        if kind != xlrd.XL_CELL_NUMBER:
            return stored
        style = book.xf_list[sheet.cell_xf_index(row, column)]
        return Percent(stored) if shows_percent(book.format_map[style.format_key].format_str) else stored

    for row in range(sheet.nrows):
        allowance.spend(1 + sheet.row_len(row))
        is_hidden = row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden
        kinds = enumerate(sheet.row_types(row))
        values = ["" if kind == xlrd.XL_CELL_EMPTY else value(row, column) for column, kind in kinds]
        yield row + 1, values, bool(is_hidden)


def read_sheets(content: bytes) -> dict[str, Sheet]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    sheets, allowance, deadline = {}, Allowance(), time.process_time() + _SECONDS
    with xlrd.open_workbook(file_contents=content, **options) as book:
        for index, name in enumerate(book.sheet_names()):
            if time.process_time() > deadline:
                raise InputError("The workbook holds more cells than the limit. Save only the trial table.")
            sheet = book.sheet_by_index(index)
            sheets[name] = collect(_rows(book, sheet, allowance), bool(sheet.visibility))
            book.unload_sheet(index)
    return sheets
