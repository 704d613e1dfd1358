"""Excel's old binary workbooks, through xlrd."""

from __future__ import annotations

import io
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ...core.checks import InputError
from .looks import Look, seen
from .sheets import Allowance, Concealed, Line, Percent, Sheet, collect, value_seen
from .xlsx import shows_nothing, shows_percent

_SECONDS = 5  # the format states no size beforehand


def _rows(book: Any, sheet: Any, allowance: Allowance) -> Iterator[Line]:
    import xlrd

    @cache
    def look_of_font(index: int) -> Look:
        if index >= len(book.font_list):  # a program other than Excel may write none
            return Look()
        font = book.font_list[index]
        return Look({1: 1, 2: -1}.get(font.escapement, 0), bool(font.struck_out), font=font.name)

    @cache
    def style_of(index: int) -> tuple[bool, Look]:
        """Whether it shows percentages, and its look."""
        style = book.xf_list[index]
        number_format = book.format_map[style.format_key].format_str
        fonts = book.font_list[style.font_index : style.font_index + 1]
        is_white = any(book.colour_map.get(font.colour_index) == (255, 255, 255) for font in fonts)
        is_white_on_white = is_white and not style.background.fill_pattern
        look = replace(
            look_of_font(style.font_index), is_unseen=shows_nothing(number_format) or is_white_on_white
        )
        return shows_percent(number_format), look

    def with_runs(text: str, runs: list[tuple[int, int]], look: Look) -> str:
        ends = [*(start for start, _ in runs[1:]), len(text)]
        pieces = (
            seen(text[start:end], look_of_font(font)) for (start, font), end in zip(runs, ends, strict=True)
        )
        return seen(text[: runs[0][0]], look) + "".join(pieces)

    def value(row: int, column: int) -> Any:
        kind, stored = sheet.cell_type(row, column), sheet.cell_value(row, column)
        is_percent, look = style_of(sheet.cell_xf_index(row, column))
        if runs := sheet.rich_text_runlist_map.get((row, column)):
            return with_runs(stored, runs, look)
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(stored, book.datemode)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[stored]
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(stored)
        return value_seen(Percent(stored) if is_percent and kind == xlrd.XL_CELL_NUMBER else stored, look)

    for row in range(sheet.nrows):
        allowance.spend(1 + sheet.row_len(row))
        is_hidden = row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden
        kinds = enumerate(sheet.row_types(row))
        values = ["" if kind == xlrd.XL_CELL_EMPTY else value(row, column) for column, kind in kinds]
        yield row + 1, values, bool(is_hidden)


def _concealed(sheet: Any) -> Concealed:
    columns = {column for column, info in sheet.colinfo_map.items() if info.hidden or not info.width}
    return Concealed(
        columns, [(top + 1, below, left, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
    )


def read_sheets(content: bytes) -> dict[str, Sheet]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    sheets, allowance, deadline = {}, Allowance(), time.process_time() + _SECONDS
    with xlrd.open_workbook(file_contents=content, **options) as book:
        for index, name in enumerate(book.sheet_names()):
            if time.process_time() > deadline:
                raise InputError("The workbook holds more cells than the limit. Save only the trial table.")
            sheet = book.sheet_by_index(index)
            sheets[name] = collect(_rows(book, sheet, allowance), _concealed(sheet), bool(sheet.visibility))
            book.unload_sheet(index)
    return sheets
