"""Zipped XML, which Excel, Word and OpenDocument files are. A tiny one can unpack to millions of elements."""

from __future__ import annotations

import re
import zipfile
from xml.parsers import expat

from ...core.checks import InputError

MAX_UNPACKED = 30 * 2**20
_MAX_ELEMENTS = 750_000
_MAX_PARTS = 2000
_MAX_DEPTH = 100
_MAX_IN_ROW = 50_000  # elements; Excel itself ends at 16,384 columns
_MAX_BESIDE_CELLS = 100_000  # styles, names, merged ranges: the libraries make a costly object of each
_CELL_CONTENT = {"row", "c", "v", "f", "is", "si", "t"}
# In Word and OpenDocument files these take the work, and the rest is cheaply skipped.
_TABLE_PARTS = {"tbl", "table", "tc", "tr", "table-cell", "covered-table-cell", "table-row", "p", "r"}
_MAX_ATTRIBUTES = 5000
_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*<")
_LONG_RUN = re.compile(rb"<[^<]{5000,}")
_ADVICE = "Save only the trial table."


def _refuse_entities(*_: object) -> None:
    raise InputError(f"The file defines XML entities, which no office program writes. {_ADVICE}")


class _Census:
    def __init__(self, is_excel: bool) -> None:
        self._is_excel = is_excel
        self._all = self._costly = self._attributes = self._depth = self._in_row = 0

    def count(self, content: bytes) -> None:
        if _XML.match(content) and any(
            run.count(b"=") > _MAX_ATTRIBUTES for run in _LONG_RUN.findall(content)
        ):
            raise InputError(f"An element of the file has more attributes than the limit. {_ADVICE}")
        parser = expat.ParserCreate()
        parser.EntityDeclHandler = _refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.Parse(content, True)  # in pieces, a long element would be scanned again for each piece

    def _start(self, prefixed: str, attributes: dict[str, str]) -> None:
        tag = prefixed.rpartition(":")[2]
        self._all += 1 + len(attributes) // 8
        self._depth += 1
        self._costly += tag not in _CELL_CONTENT if self._is_excel else tag in _TABLE_PARTS
        if self._in_row or (tag == "row" and self._is_excel):
            self._in_row += 1
        else:
            self._attributes += len(attributes)  # only Excel's rows are let go once they are read
        if self._in_row > _MAX_IN_ROW:
            raise InputError(f"A row of the workbook has more cells than the limit. {_ADVICE}")
        is_too_many = self._all > _MAX_ELEMENTS or self._attributes > _MAX_ELEMENTS
        if is_too_many or self._costly > _MAX_BESIDE_CELLS or self._depth > _MAX_DEPTH:
            raise InputError(f"The file holds more cells or styles than the limit. {_ADVICE}")

    def _end(self, prefixed: str) -> None:
        self._depth -= 1
        if self._depth <= 2 and prefixed.rpartition(":")[2] == "row":
            self._in_row = 0


def check_archive(archive: zipfile.ZipFile, *, is_excel: bool) -> None:
    """Refuse what a library would spend minutes or gigabytes on."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED or len(members) > _MAX_PARTS:
        raise InputError(f"The file unpacks to more than the limit of 30 MB. {_ADVICE}")
    census = _Census(is_excel)
    for member in members:
        try:
            census.count(archive.read(member.filename))
        except expat.ExpatError:
            continue  # a picture, or a part that the library will fail on at the same place
