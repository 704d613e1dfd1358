"""OpenDocument spreadsheets."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from ..bulk import without_collections
from ..grid import STRUCK, UNREADABLE
from ..limits import MAX_COLUMNS, check_shape
from . import archive
from .looks import Look, seen
from .sheets import Allowance, Concealed, Line, Percent, Sheet, collect, value_seen

_OFFICE, _TABLE, _TEXT, _STYLE, _DRAWING = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "drawing")
)
# Any run of spaces counts as one: the file's own count of them can be as large as it likes.
_STANDS_FOR = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_STANDS_FOR |= dict.fromkeys((f"{_OFFICE}annotation", f"{_TEXT}note"), "")
_ROW_GROUPS = (f"{_TABLE}table-row-group", f"{_TABLE}table-header-rows", f"{_TABLE}table-rows")
_CELL, _COVERED = f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"
_OWN_STYLE, _DEFAULT_STYLE = f"{_TABLE}style-name", f"{_TABLE}default-cell-style-name"


def _changes_of_look(properties: Element) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if position := properties.get(f"{_STYLE}text-position", "").split():
        is_lowered, is_level = position[0].startswith(("sub", "-")), not position[0].strip("0.%")
        changes["shift"] = 0 if is_level else -1 if is_lowered else 1
    if line := properties.get(f"{_STYLE}text-line-through-style"):
        changes["is_struck"] = line != "none"
    if display := properties.get(f"{_TEXT}display"):
        changes["is_unseen"] = display == "none"
    if font := properties.get(f"{_STYLE}font-name"):
        changes["font"] = font.rstrip("0123456789")  # a font that is declared twice gets a number
    return changes


class _Styles:
    """How each style changes the look of text, and which hide a sheet."""

    def __init__(self, parts: Iterable[Element]) -> None:
        self.hiding: set[str] = set()
        self._changes: dict[str, dict[str, Any]] = {}
        self._parents: dict[str, str] = {}
        self.look = lru_cache(1024)(self._look)
        for part in parts:
            for style in part.iter(f"{_STYLE}style"):
                self._add(style.get(f"{_STYLE}name", ""), style)

    def _add(self, name: str, style: Element) -> None:
        self._parents[name] = style.get(f"{_STYLE}parent-style-name", "")
        for properties in style:
            if properties.tag == f"{_STYLE}text-properties":
                self._changes[name] = _changes_of_look(properties)
            elif properties.get(f"{_TABLE}display") == "false":
                self.hiding.add(name)

    def _look(self, name: str | None, inherited: Look) -> Look:
        changes: dict[str, Any] = {}
        for _ in range(20):  # a style may be its own ancestor
            if not name:
                break
            changes, name = self._changes.get(name, {}) | changes, self._parents.get(name)
        return replace(inherited, **changes)


def _text(node: Element, styles: _Styles, look: Look) -> str:
    if node.tag in _STANDS_FOR:
        return _STANDS_FOR[node.tag]
    if node.tag.startswith(_DRAWING):
        return UNREADABLE
    if name := node.get(f"{_TEXT}style-name"):
        look = styles.look(name, look)
    pieces = [_text(child, styles, look) + seen(child.tail or "", look) for child in node]
    return seen(node.text or "", look) + "".join(pieces)


def _value(cell: Element, styles: _Styles, default_style: str | None) -> Any:
    if cell.tag == _COVERED:
        return ""
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    look, lines = styles.look(cell.get(_OWN_STYLE, default_style), Look()), cell.findall(f"{_TEXT}p")
    if kind in ("float", "currency", "percentage"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        if any(len(line) and STRUCK in _text(line, styles, Look()) for line in lines):
            look = replace(look, is_struck=True)
        return value_seen(Percent(number) if kind == "percentage" else number, look)
    text = "\n".join(_text(line, styles, replace(look, shift=0) if look.shift else look) for line in lines)
    return "=" + formula.partition("=")[2] if formula and kind is None and not text else text


def _is_hidden(line: Element) -> bool:
    return line.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _column_styles(table: Element, concealed: Concealed) -> list[str | None]:
    """Each column's default style. The hidden ones are noted."""
    found: list[str | None] = []
    for column in islice(table.iter(f"{_TABLE}table-column"), MAX_COLUMNS):
        repeats = min(int(column.get(f"{_TABLE}number-columns-repeated") or 1), MAX_COLUMNS)
        if _is_hidden(column):
            concealed.hide(len(found), repeats)
        found += [column.get(_DEFAULT_STYLE)] * repeats
    return found + [None] * (MAX_COLUMNS + 2)


def _row_elements(group: Element) -> Iterator[Element]:
    for child in group:
        if child.tag == f"{_TABLE}table-row":
            yield child
        elif child.tag in _ROW_GROUPS:
            yield from _row_elements(child)


def _rows(table: Element, styles: _Styles, allowance: Allowance, concealed: Concealed) -> Iterator[Line]:
    """Equal cells and rows are stored once with a count, which for empty ones runs to the sheet's end."""
    number, column_styles = 1, _column_styles(table, concealed)
    for row in _row_elements(table):
        values: list[Any] = []
        for cell in (child for child in row if child.tag in (_CELL, _COVERED)):
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated") or 1)
            default_style = row.get(_DEFAULT_STYLE, column_styles[len(values)])
            value, room = _value(cell, styles, default_style), MAX_COLUMNS + 1 - len(values)
            if value != "" and repeats >= room:
                check_shape(1, MAX_COLUMNS + 1)
            values += [value] * min(repeats, room)
        while values and values[-1] == "":
            values.pop()
        is_hidden = _is_hidden(row)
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
    sheets = {}
    for table in document.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        concealed, is_hidden = Concealed(), table.get(_OWN_STYLE) in styles.hiding
        sheets[str(table.get(f"{_TABLE}name"))] = collect(
            _rows(table, styles, allowance, concealed), concealed, is_hidden
        )
    return sheets
