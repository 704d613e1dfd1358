"""OpenDocument spreadsheets."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from ..bulk import without_collections
from ..grid import UNREADABLE
from ..limits import MAX_COLUMNS, check_shape
from . import archive
from .scripts import shifted
from .sheets import Allowance, Line, Percent, Sheet, collect

_OFFICE, _TABLE, _TEXT, _STYLE, _DRAWING = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "drawing")
)
# Any run of spaces counts as one: the file's own count of them can be as large as it likes.
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_STANDS_FOR = dict.fromkeys(_SPACES, " ") | dict.fromkeys((f"{_OFFICE}annotation", f"{_TEXT}note"), "")
_ROW_GROUPS = (f"{_TABLE}table-row-group", f"{_TABLE}table-header-rows", f"{_TABLE}table-rows")
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


class _Styles:
    """Which styles raise or lower text, and which hide a sheet."""

    def __init__(self, parts: Iterable[Element]) -> None:
        self.hiding: set[str] = set()
        self._directions: dict[str, int] = {}
        self._parents: dict[str, str] = {}
        for part in parts:
            for style in part.iter(f"{_STYLE}style"):
                self._add(style.get(f"{_STYLE}name", ""), style)

    def _add(self, name: str, style: Element) -> None:
        self._parents[name] = style.get(f"{_STYLE}parent-style-name", "")
        for properties in style:
            if (
                properties.tag == f"{_STYLE}table-properties"
                and properties.get(f"{_TABLE}display") == "false"
            ):
                self.hiding.add(name)
            elif position := properties.get(f"{_STYLE}text-position", "").split():
                is_lowered, is_level = position[0].startswith(("sub", "-")), not position[0].strip("0.%")
                self._directions[name] = 0 if is_level else -1 if is_lowered else 1

    def direction(self, name: str | None, inherited: int) -> int:
        for _ in range(20):  # a style may be its own ancestor
            if not name:
                break
            if name in self._directions:
                return self._directions[name]
            name = self._parents.get(name)
        return inherited


def _text(node: Element, styles: _Styles, direction: int = 0) -> str:
    if node.tag in _STANDS_FOR:
        return _STANDS_FOR[node.tag]
    if node.tag.startswith(_DRAWING):
        return UNREADABLE
    direction = styles.direction(node.get(f"{_TEXT}style-name"), direction)
    pieces = [_text(child, styles, direction) + shifted(child.tail or "", direction) for child in node]
    return shifted(node.text or "", direction) + "".join(pieces)


def _value(cell: Element, styles: _Styles) -> Any:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if kind in ("float", "currency", "percentage"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return Percent(number) if kind == "percentage" else number
    text = " ".join(_text(line, styles) for line in cell.findall(f"{_TEXT}p"))
    return "=" + formula.partition("=")[2] if formula and kind is None and not text else text


def _row_elements(group: Element) -> Iterator[Element]:
    for child in group:
        if child.tag == f"{_TABLE}table-row":
            yield child
        elif child.tag in _ROW_GROUPS:
            yield from _row_elements(child)


def _rows(table: Element, styles: _Styles, allowance: Allowance) -> Iterator[Line]:
    """Equal cells and rows are stored once with a count, which for empty ones runs to the sheet's end."""
    number = 1
    for row in _row_elements(table):
        values: list[Any] = []
        for cell in (child for child in row if child.tag in _CELLS):
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated") or 1)
            value, room = _value(cell, styles), MAX_COLUMNS + 1 - len(values)
            if value != "" and repeats >= room:
                check_shape(1, MAX_COLUMNS + 1)
            values += [value] * min(repeats, room)
        while values and values[-1] == "":
            values.pop()
        is_hidden = row.get(f"{_TABLE}visibility") in ("collapse", "filter")
        repeats = max(1, int(row.get(f"{_TABLE}number-rows-repeated") or 1))
        if values:
            allowance.spend(repeats * (len(values) + 4))
            yield from ((number + step, values, is_hidden) for step in range(repeats))
        number += repeats


def read_sheets(content: bytes) -> dict[str, Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as package, without_collections():
        archive.check_archive(package, is_excel=False)  # which refuses entities, with the same parser
        shared = [fromstring(package.read("styles.xml"))] if "styles.xml" in package.namelist() else []
        document = fromstring(package.read("content.xml"))
    styles, allowance = _Styles([*shared, document]), Allowance()
    return {
        str(table.get(f"{_TABLE}name")): collect(
            _rows(table, styles, allowance), table.get(f"{_TABLE}style-name") in styles.hiding
        )
        for table in document.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    }
