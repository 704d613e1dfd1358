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
from ..limits import MAX_COLUMNS, check_shape
from . import archive
from .looks import Look, seen
from .sheets import Allowance, Concealed, Line, Percent, Sheet, collect, value_seen

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _FORMULA, _INLINE_TEXT = f"{_MAIN}row", f"{_MAIN}f", f"{_MAIN}is"
_LAST_ROW = 2**31
_DIRECTIONS = {"superscript": 1, "subscript": -1}


_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")  # as _x000D_ for a carriage return
Runs = tuple[tuple[str, Look | None], ...]  # a run without a look has that of its cell


def _elements(package: zipfile.ZipFile, part: str, *names: str) -> Iterator[Element]:
    """One at a time. ``check_archive`` has refused entities, so the fast parser is safe."""
    tags = {_MAIN + name for name in names}
    with package.open(part) as content:
        for _, element in iterparse(content):
            if element.tag in tags:
                yield element
                element.clear()


def _own_text(element: Element) -> str:
    text = element.findtext(f"{_MAIN}t", "")
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _look_of_run(run: Element) -> Look | None:
    if (properties := run.find(f"{_MAIN}rPr")) is None:
        return None
    given = {item.tag.removeprefix(_MAIN): item.get("val", "true") for item in properties}
    is_struck = given.get("strike") in ("1", "true")
    return Look(_DIRECTIONS.get(given.get("vertAlign", ""), 0), is_struck, font=given.get("rFont"))


def _text(string: Element) -> str | Runs:
    """openpyxl would run a raised mark into its number."""
    runs = tuple((_own_text(run), _look_of_run(run)) for run in string.findall(f"{_MAIN}r"))
    return ((_own_text(string), None), *runs) if runs else _own_text(string)


def _look_of_cell(cell: Any) -> Look:
    colour, has_fill = cell.font.color, bool(getattr(cell.fill, "patternType", True))
    is_white = colour is not None and not colour.tint and colour.value in (0, "FFFFFFFF", "00FFFFFF")
    is_white = is_white and colour.type != "indexed"
    is_unseen = shows_nothing(cell.number_format) or (is_white and not has_fill)
    return Look(0, bool(cell.font.strike), is_unseen, cell.font.name)


def _is_hidden(line: Element, size: str) -> bool:
    return line.get("hidden") in ("1", "true") or float(line.get(size) or 1) == 0


def shows_nothing(number_format: str | None) -> bool:
    return number_format in (";;", ";;;")


def _take_text(cell: Element, recalculates: bool) -> str | Runs | None:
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


def _row_reader(sheet: Any, strings: list[str | Runs], recalculates: bool) -> Callable[[Element], Line]:
    """openpyxl's own rows hide too much, and reading the sheet beside them would double the time."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    book = sheet.parent
    dates, durations = book._date_formats, book._timedelta_formats  # noqa: SLF001
    parser = WorkSheetParser(None, strings, True, book.epoch, dates, durations)

    @cache
    def style_of(style: int) -> tuple[bool, Look | None]:
        """Whether it shows percentages, and its look unless that is plain."""
        cell = ReadOnlyCell(sheet, 1, 1, None, style_id=style)
        look = _look_of_cell(cell)
        return shows_percent(cell.number_format), None if look.is_plain else look

    def read(row: Element) -> Line:
        texts = [_take_text(cell, recalculates) for cell in row]
        number, cells = parser.parse_row(row)
        by_column: dict[int, Any] = {}
        for text, cell in zip(texts, cells, strict=True):
            value: Any = text or cell["value"]
            if value is None:
                continue
            is_percent, look = style_of(cell["style_id"])
            if type(value) is tuple:
                value = "".join(seen(piece, own or look or Look()) for piece, own in value)
            else:
                value = Percent(value) if is_percent and type(value) in (int, float) else value
                value = value_seen(value, look) if look else value
            by_column[cell["column"]] = value
        if not by_column:
            return number, [], False
        check_shape(1, width := max(by_column, default=0))
        return number, list(map(by_column.get, range(1, width + 1))), _is_hidden(row, "ht")

    return read


def _row_elements(elements: Iterator[Element], concealed: Concealed) -> Iterator[Element]:
    """Columns are described before the rows, and merged ranges after them."""
    from openpyxl.utils import range_boundaries

    for element in elements:
        if element.tag == _ROW:
            yield element
        elif element.tag == f"{_MAIN}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            concealed.merged.append(
                (top or 1, bottom or _LAST_ROW, (left or 1) - 1, (right or MAX_COLUMNS) - 1)
            )
        elif _is_hidden(element, "width"):
            first, last = (int(element.attrib[end]) for end in ("min", "max"))
            concealed.hide(max(first - 1, 0), last - first + 1)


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
        strings = list(map(_text, shared))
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
                elements = _elements(package, parts[sheet.title], "row", "col", "mergeCell")
                lines = map(read_row, _row_elements(elements, concealed := Concealed()))
                sheets[sheet.title] = collect(_rows(lines, allowance), concealed, sheet.title in hidden)
    return sheets
