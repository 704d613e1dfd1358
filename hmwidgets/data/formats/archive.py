"""Zipped XML, which Excel, Word and OpenDocument files are. A tiny one can unpack to millions of elements."""

from __future__ import annotations

import zipfile
from collections import Counter
from collections.abc import Callable
from xml.parsers import expat

from ...core.checks import InputError

MAX_UNPACKED = 30 * 2**20
_MAX_ELEMENTS = 1_500_000
_MAX_PARTS = 2000
_MAX_DEPTH = 100
_MAX_IN_ROW = 50_000  # elements; Excel itself ends at 16,384 columns
_MAX_BESIDE_CELLS = 100_000  # styles, names, merged ranges: the libraries make a costly object of each
_CELL_CONTENT = {"row", "c", "v", "f", "is", "si", "t"}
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
    with archive.open(name) as part:
        parser.ParseFile(part)


class _Census:
    def __init__(self, costly: Callable[[str], bool]) -> None:
        self._costly, self._counts = costly, Counter[str]()

    def start(self, tag: str, _: object) -> None:
        counts = self._counts
        counts["all"] += 1
        counts["depth"] += 1
        counts["costly"] += self._costly(tag)
        counts["in row"] += bool(counts["in row"]) or tag == "row"
        if counts["in row"] > _MAX_IN_ROW:
            raise InputError(f"A row of the workbook has more cells than the limit. {_ADVICE}")
        if (
            counts["all"] > _MAX_ELEMENTS
            or counts["costly"] > _MAX_BESIDE_CELLS
            or counts["depth"] > _MAX_DEPTH
        ):
            raise InputError(f"The file holds more cells or styles than the limit. {_ADVICE}")

    def end(self, tag: str) -> None:
        self._counts["depth"] -= 1
        if tag == "row" and self._counts["depth"] <= 2:
            self._counts["in row"] = 0


def check_archive(archive: zipfile.ZipFile, *, is_excel: bool) -> None:
    """Refuse what a library would spend minutes or gigabytes on."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED or len(members) > _MAX_PARTS:
        raise InputError(f"The file unpacks to more than the limit of 30 MB. {_ADVICE}")
    # The libraries for Word and OpenDocument make an object of every cell, and cheaply skip the rest.
    cells = ("tc", "tr", "table-cell", "covered-table-cell", "table-row", "p", "r")
    census = _Census((lambda tag: tag not in _CELL_CONTENT) if is_excel else cells.__contains__)
    for member in members:
        try:
            parse(archive, member.filename, census.start, end=census.end)
        except expat.ExpatError:
            continue  # a picture, or a part that the library will fail on at the same place
