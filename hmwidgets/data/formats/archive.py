"""Zipped XML, which Excel, Word and OpenDocument files are. A tiny one can unpack to millions of elements."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from ...core.checks import InputError

MAX_UNPACKED = 30 * 2**20
_MAX_ELEMENTS = 750_000
_MAX_PARTS = 2000
_MAX_DEPTH = 100
_MAX_IN_ROW = 50_000  # elements; Excel itself ends at 16,384 columns
_MAX_BESIDE_CELLS = 100_000  # styles, names, merged ranges: the libraries make a costly object of each
_CELL_CONTENT = {"row", "c", "v", "f", "is", "si", "t"}
_MAX_ATTRIBUTES = 5000
_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*<")
_LONG_RUN = re.compile(rb"<[^<]{5000,}")
_ADVICE = "Save only the trial table."


def parse(
    archive: zipfile.ZipFile, name: str, start: Callable[..., None], **handlers: Callable[..., None]
) -> None:
    """Stream one part past the handlers, which get names without their prefix."""

    def refuse_entities(*_: object) -> None:
        raise InputError(f"The file defines XML entities, which no office program writes. {_ADVICE}")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if "end" in handlers:
        parser.EndElementHandler = lambda tag: handlers["end"](tag.rpartition(":")[2])
    if "text" in handlers:
        parser.CharacterDataHandler = handlers["text"]
    content = archive.read(name)
    if _XML.match(content) and any(run.count(b"=") > _MAX_ATTRIBUTES for run in _LONG_RUN.findall(content)):
        raise InputError(f"An element of the file has more attributes than the limit. {_ADVICE}")
    parser.Parse(content, True)  # in pieces, a long element would be scanned again for each piece


class _Census:
    def __init__(self, costly: Callable[[str], bool]) -> None:
        self._is_costly = costly
        self._all = self._costly = self._depth = self._in_row = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._all += 1 + len(attributes) // 8
        self._depth += 1
        self._costly += self._is_costly(tag)
        self._in_row += bool(self._in_row) or tag == "row"
        if self._in_row > _MAX_IN_ROW:
            raise InputError(f"A row of the workbook has more cells than the limit. {_ADVICE}")
        if self._all > _MAX_ELEMENTS or self._costly > _MAX_BESIDE_CELLS or self._depth > _MAX_DEPTH:
            raise InputError(f"The file holds more cells or styles than the limit. {_ADVICE}")

    def end(self, tag: str) -> None:
        self._depth -= 1
        if tag == "row" and self._depth <= 2:
            self._in_row = 0


def check_archive(archive: zipfile.ZipFile, *, is_excel: bool) -> None:
    """Refuse what a library would spend minutes or gigabytes on."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED or len(members) > _MAX_PARTS:
        raise InputError(f"The file unpacks to more than the limit of 30 MB. {_ADVICE}")
    # The libraries for Word and OpenDocument make an object of every cell, and cheaply skip the rest.
    cells = ("tbl", "table", "tc", "tr", "table-cell", "covered-table-cell", "table-row", "p", "r")
    census = _Census((lambda tag: tag not in _CELL_CONTENT) if is_excel else cells.__contains__)
    for member in members:
        try:
            parse(archive, member.filename, census.start, end=census.end)
        except expat.ExpatError:
            continue  # a picture, or a part that the library will fail on at the same place
