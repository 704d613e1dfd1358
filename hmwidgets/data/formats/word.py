"""The tables of a Word document, through python-docx, each with its caption and its footnotes."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from ..source import MAX_COLUMNS
from . import archive
from .sheets import Allowance, Sheet, collect

_RAISED = str.maketrans("0123456789abc-", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜ⁻")
_CAPTION = re.compile(r"(table|tabla|tableau|tabelle)\b", re.I)
_FOOTNOTE = re.compile(r"[*†‡§¶¹²³ᵃᵇᶜ]|(notes?|abbreviations?|ci|hr|or|rr)\b", re.I)


def _text(element: Any) -> str:
    """A raised footnote number must not become a further digit of 0.74."""

    def of_run(run: Any) -> str:
        is_raised = run.rPr is not None and run.rPr.superscript
        return run.text.translate(_RAISED) if is_raised else run.text

    paragraphs = element.xpath("self::w:p | w:p")
    return " ".join(
        "".join(map(of_run, paragraph.xpath(".//w:r[not(parent::w:del)]"))) for paragraph in paragraphs
    )


def _rows(table: Any, allowance: Allowance) -> Iterator[tuple[list[Any], bool]]:
    def is_paragraph(element: Any) -> bool:
        return element is not None and element.tag.endswith("}p")

    if is_paragraph(above := table.getprevious()) and _CAPTION.match(_text(above)):
        yield [_text(above)], False
    for row in table.tr_lst:
        values = [""] * min(row.grid_before, MAX_COLUMNS)
        for cell in row.tc_lst[: MAX_COLUMNS + 1]:
            values += [_text(cell), *[""] * min(cell.grid_span - 1, MAX_COLUMNS)]
        allowance.spend(len(values))
        yield values, False
    below = map(_text, takewhile(is_paragraph, table.itersiblings()))
    for note in takewhile(_FOOTNOTE.match, below):
        yield [note], False


def read_sheets(content: bytes) -> dict[str, Sheet]:
    import docx

    with zipfile.ZipFile(io.BytesIO(content)) as package:
        archive.check_archive(package, is_excel=False)
    tables = docx.Document(io.BytesIO(content)).element.body.tbl_lst
    allowance = Allowance()
    return {f"Table {number}": collect(_rows(table, allowance)) for number, table in enumerate(tables, 1)}
