"""OpenDocument spreadsheets, through odfdo."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from ..source import MAX_COLUMNS, check_shape
from . import archive
from .sheets import Allowance, Percent, Sheet, collect


def _piece(node: Any) -> str:
    """Any run of spaces counts as one: the file's own count of them can be as large as it likes."""
    if isinstance(node, str):
        return str(node)
    return " " if node.tag in ("text:s", "text:tab", "text:line-break") else ""


def _value(cell: Any) -> Any:
    kind, formula = cell.get_attribute("office:value-type"), cell.get_attribute("table:formula")
    if kind in ("float", "currency", "percentage"):
        number = float(cell.get_attribute("office:value"))
        return Percent(number) if kind == "percentage" else number
    text = " ".join(
        "".join(map(_piece, line.xpath("descendant::node()"))) for line in cell.get_elements("text:p")
    )
    return "=" + formula.partition("=")[2] if formula and kind is None and not text else text


def _rows(table: Any, allowance: Allowance) -> Iterator[tuple[list[Any], bool]]:
    """Equal cells and rows are stored once with a count, which for empty ones runs to the sheet's end."""
    for row in table.get_elements("descendant::table:table-row"):
        values: list[Any] = []
        for cell in row.get_elements("table:table-cell | table:covered-table-cell"):
            repeats = int(cell.get_attribute("table:number-columns-repeated") or 1)
            value, room = _value(cell), MAX_COLUMNS + 1 - len(values)
            if value != "" and repeats >= room:
                check_shape(1, MAX_COLUMNS + 1)
            values += [value] * min(repeats, room)
        while values and values[-1] == "":
            values.pop()
        is_hidden = row.get_attribute("table:visibility") in ("collapse", "filter")
        repeats = int(row.get_attribute("table:number-rows-repeated") or 1) if values else 0
        allowance.spend(repeats * (len(values) + 4))
        for _ in range(repeats):
            yield values, is_hidden


def read_sheets(content: bytes) -> dict[str, Sheet]:
    from odfdo import Document

    with zipfile.ZipFile(io.BytesIO(content)) as package:
        archive.check_archive(package, is_excel=False)
    allowance = Allowance()
    return {
        str(table.name): collect(_rows(table, allowance))
        for table in Document(io.BytesIO(content)).body.tables
    }
