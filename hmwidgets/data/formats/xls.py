"""Excel's old binary workbooks, through xlrd."""

from __future__ import annotations

import io
import time
from collections.abc import Iterator
from typing import Any

from ...core.checks import InputError
from .sheets import Allowance, Percent, Sheet, collect
from .xlsx import shows_percent

_SECONDS = 5  # the format states no size beforehand


def _rows(book: Any, sheet: Any, allowance: Allowance) -> Iterator[tuple[list[Any], bool]]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype != xlrd.XL_CELL_NUMBER:
            return cell.value
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return Percent(cell.value) if shows_percent(number_format) else cell.value

    for index in range(sheet.nrows):
        allowance.spend(1 + sheet.row_len(index))
        is_hidden = index in sheet.rowinfo_map and sheet.rowinfo_map[index].hidden
        yield [value(cell) for cell in sheet.row(index)], bool(is_hidden)


def read_sheets(content: bytes) -> dict[str, Sheet]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    sheets, allowance, deadline = {}, Allowance(), time.process_time() + _SECONDS
    with xlrd.open_workbook(file_contents=content, **options) as book:
        for index, name in enumerate(book.sheet_names()):
            if time.process_time() > deadline:
                raise InputError("The workbook holds more cells than the limit. Save only the trial table.")
            sheets[name] = collect(_rows(book, book.sheet_by_index(index), allowance))
            book.unload_sheet(index)
    return sheets
