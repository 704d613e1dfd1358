"""The tables of a Word document, through python-docx, each with its caption and its footnotes."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any

from ..limits import MAX_COLUMNS
from . import archive
from .sheets import Allowance, Concealed, Line, Sheet, collect
from .word_text import Reader, W, children

_CAPTION = re.compile(r"(table|tabla|tableau|tabelle)\b", re.I)
_FOOTNOTE = re.compile(r"[*†‡§¶¹²³ᵃᵇᶜ]|(notes?|abbreviations?|ci|hr|or|rr)\b", re.I)


def _lines(table: Any, reader: Reader, allowance: Allowance) -> Iterator[list[str]]:
    def is_paragraph(element: Any) -> bool:
        return element is not None and element.tag == f"{W}p"

    if is_paragraph(above := table.getprevious()) and _CAPTION.match(caption := reader.paragraph(above)):
        yield [caption]
    for row in children(table, f"{W}tr"):
        if row.find(f"{W}trPr/{W}del") is not None:
            continue
        values = [""] * min(row.grid_before, MAX_COLUMNS)
        for cell in islice(children(row, f"{W}tc"), MAX_COLUMNS + 1):
            values += [reader.cell(cell), *[""] * min(cell.grid_span - 1, MAX_COLUMNS)]
        allowance.spend(len(values))
        yield values
    below = map(reader.paragraph, takewhile(is_paragraph, table.itersiblings()))
    for note in takewhile(_FOOTNOTE.match, below):
        yield [note]


def _rows(table: Any, reader: Reader, allowance: Allowance) -> Iterator[Line]:
    return ((number, line, False) for number, line in enumerate(_lines(table, reader, allowance), 1))


def read_sheets(content: bytes) -> dict[str, Sheet]:
    import docx

    with zipfile.ZipFile(io.BytesIO(content)) as package:
        archive.check_archive(package, is_excel=False)
    document, allowance = docx.Document(io.BytesIO(content)), Allowance()
    reader, tables = Reader(document.styles.element), children(document.element.body, f"{W}tbl")
    return {
        f"Table {n}": collect(_rows(table, reader, allowance), Concealed())
        for n, table in enumerate(tables, 1)
    }
