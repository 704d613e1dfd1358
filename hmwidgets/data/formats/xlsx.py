"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..source import MAX_COLUMNS, check_shape
from . import archive
from .sheets import Allowance, Percent, Sheet, collect


class _Marks:
    """What openpyxl's streaming mode drops: hidden rows, and formulas without a result.

    Programs that write formulas without calculating them store no value, or 0 with a request to recalculate.
    """

    def __init__(self, recalculates: bool) -> None:
        self.hidden: set[int] = set()
        self.formulas: dict[str, str] = {}
        self._stale = ("", "0") if recalculates else ("",)
        self._row, self._tag, self._cell = 0, "", dict[str, str]()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._row)
        elif tag == "c":
            self._cell = {"place": attributes.get("r", ""), "type": attributes.get("t", "")}
        elif tag in ("f", "v"):
            self._cell[tag] = ""

    def text(self, text: str) -> None:
        if self._tag in ("f", "v"):
            self._cell[self._tag] += text

    def end(self, tag: str) -> None:
        self._tag, cell = "", self._cell
        if tag == "c" and "f" in cell and cell["type"] != "str" and cell.get("v", "") in self._stale:
            self.formulas[cell["place"]] = f"={cell['f'] or '…'}"


def shows_percent(number_format: str | None) -> bool:
    literals = r'"[^"]*"|\\.'  # a quoted or escaped % only prints the sign
    return "%" in re.sub(literals, "", number_format or "")


def _value(cell: Any) -> Any:
    is_number = isinstance(cell.value, int | float) and not isinstance(cell.value, bool)
    return Percent(cell.value) if is_number and shows_percent(cell.number_format) else cell.value


def _rows(sheet: Any, marks: _Marks, allowance: Allowance) -> Iterator[tuple[list[Any], bool]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    for number, cells in enumerate(sheet.iter_rows(), 1):
        allowance.spend(2 + min(len(cells), MAX_COLUMNS) + len(cells) // 20)  # gaps are cheap, not free
        if any(cell.value is not None for cell in cells[MAX_COLUMNS:]):
            check_shape(1, len(cells))
        values = [_value(cell) for cell in cells[:MAX_COLUMNS]]
        if marks.formulas:
            places = (getattr(cell, "coordinate", "") for cell in cells)
            values = [marks.formulas.get(place, value) for value, place in zip(values, places, strict=False)]
        yield values, number in marks.hidden


def read_sheets(content: bytes) -> dict[str, Sheet]:
    from openpyxl.reader.excel import ExcelReader

    with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(content)) as package:
        warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
        archive.check_archive(package, is_excel=True)
        reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        reader.read()
        parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
        # openpyxl's own copy of this flag defaults to true.
        recalculates = re.search(
            rb'fullCalcOnLoad="(1|true)"', package.read(reader.parser.workbook_part_name)
        )
        sheets, read, allowance = {}, set(), Allowance()
        for sheet in reader.wb.worksheets:
            if parts[sheet.title] not in read:
                read.add(parts[sheet.title])
                marks = _Marks(bool(recalculates))
                archive.parse(package, parts[sheet.title], marks.start, end=marks.end, text=marks.text)
                sheets[sheet.title] = collect(_rows(sheet, marks, allowance))
    return sheets
