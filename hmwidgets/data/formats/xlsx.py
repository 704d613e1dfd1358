"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from ...core.checks import InputError
from ..limits import check_shape
from . import archive
from .scripts import shifted
from .sheets import Allowance, Line, Percent, Sheet, collect

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_FORMULA, _INLINE_TEXT = f"{_MAIN}f", f"{_MAIN}is"
_DIRECTIONS = {"superscript": 1, "subscript": -1}


def _elements(package: zipfile.ZipFile, part: str, name: str) -> Iterator[Element]:
    """One at a time. ``check_archive`` has refused entities, so the fast parser is safe."""
    tag = _MAIN + name
    with package.open(part) as content:
        for _, element in iterparse(content):
            if element.tag == tag:
                yield element
                element.clear()


def _text(string: Element) -> str:
    """openpyxl would run a raised mark into its number."""
    pieces = [string.findtext(f"{_MAIN}t", "")]
    for run in string.findall(f"{_MAIN}r"):
        alignment = next((found.get("val", "") for found in run.iter(f"{_MAIN}vertAlign")), "")
        pieces.append(shifted(run.findtext(f"{_MAIN}t", ""), _DIRECTIONS.get(alignment, 0)))
    return "".join(pieces)


def _take_text(cell: Element, recalculates: bool) -> str | None:
    """The cell's own text, or its formula if that has no result.

    Programs that write formulas without calculating them store no value, or 0 with a request to recalculate.
    """
    if (formula := cell.find(_FORMULA)) is not None and cell.get("t") != "str":
        stored = cell.findtext(f"{_MAIN}v")
        if not stored or (stored == "0" and recalculates):
            return f"={formula.text or '…'}"
    if cell.get("t") != "inlineStr" or (string := cell.find(_INLINE_TEXT)) is None:
        return None
    cell.remove(string)  # or openpyxl would read it again
    return _text(string)


@lru_cache(64)
def shows_percent(number_format: str | None) -> bool:
    literals = r'"[^"]*"|\\.'  # a quoted or escaped % only prints the sign
    return "%" in re.sub(literals, "", number_format or "")


def _row_reader(sheet: Any, strings: list[str], recalculates: bool) -> Callable[[Element], Line]:
    """openpyxl's own rows hide too much, and reading the sheet beside them would double the time."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    book = sheet.parent
    dates, durations = book._date_formats, book._timedelta_formats  # noqa: SLF001
    parser = WorkSheetParser(None, strings, True, book.epoch, dates, durations)

    @cache
    def is_percent(style: int) -> bool:
        return shows_percent(ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format)

    def read(row: Element) -> Line:
        texts = [_take_text(cell, recalculates) for cell in row]
        number, cells = parser.parse_row(row)
        by_column: dict[int, Any] = {}
        for text, cell in zip(texts, cells, strict=True):
            value: Any = text or cell["value"]
            if value is not None:
                is_share = type(value) in (int, float) and is_percent(cell["style_id"])
                by_column[cell["column"]] = Percent(value) if is_share else value
        if not by_column:
            return number, [], False
        check_shape(1, width := max(by_column, default=0))
        return number, list(map(by_column.get, range(1, width + 1))), row.get("hidden") in ("1", "true")

    return read


def _rows(lines: Iterator[Line], allowance: Allowance) -> Iterator[Line]:
    last = 0
    for number, values, is_hidden in lines:
        if not values:  # a mere colour can lie a million rows further down
            continue
        if number <= last:
            raise InputError(f"The sheet holds row {number} after row {last}. Save it again, or as CSV.")
        allowance.spend(2 * (number - last) + len(values))
        last = number
        yield number, values, is_hidden


def read_sheets(content: bytes) -> dict[str, Sheet]:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(content)) as package:
        warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
        archive.check_archive(package, is_excel=True)
        reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        reader.read_strings = lambda: None
        reader.read()
        part = reader.package.find(SHARED_STRINGS)
        shared = () if part is None else _elements(package, part.PartName[1:], "si")
        strings = [_text(string).replace("x005F_", "") for string in shared]  # an escaped underscore
        listed = list(reader.parser.find_sheets())
        parts = {sheet.name: relation.target for sheet, relation in listed}
        hidden = {sheet.name for sheet, _ in listed if sheet.state not in (None, "visible")}
        # openpyxl's own copy of this flag defaults to true.
        recalculates = re.search(
            rb'fullCalcOnLoad="(1|true)"', package.read(reader.parser.workbook_part_name)
        )
        sheets, read, allowance = {}, set(), Allowance()
        for sheet in reader.wb.worksheets:
            if parts[sheet.title] not in read:
                read.add(parts[sheet.title])
                read_row = _row_reader(sheet, strings, bool(recalculates))
                lines = map(read_row, _elements(package, parts[sheet.title], "row"))
                sheets[sheet.title] = collect(_rows(lines, allowance), sheet.title in hidden)
    return sheets
