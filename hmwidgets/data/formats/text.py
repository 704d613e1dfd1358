"""From text to rows of cells, by its delimiters."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise

from ...core.checks import InputError, brief
from ..grid import Grid, grid_of
from .looks import Look, seen

# A bracketed interval stays with its estimate, and a quoted name stays whole.
_WORD = re.compile(r'"([^"]*)"|([^\s"]\S*(?: [(\[][^()\[\]]{1,60}[)\]])?)')
_EMPHASIS = r"(\*\*|__|`|(?<!\S)[*_])(?=\S)(.+?)\1"  # Markdown's
_MARKED_TEXT = {
    r"(?:~~|<(?:s|del)>)(.+?)(?:~~|</(?:s|del)>)": Look(is_struck=True),
    r"<sup>(.+?)</sup>": Look(shift=1),
    r"<!--(.*?)-->": Look(is_unseen=True),
}
MARKED = ("\t", ";", ",", "|")
_SEPARATORS = {"tab": "\t", r"\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_RULE = re.compile(r"^(?=.*\|)(?=.*-)[ \t|:-]+\r?$", re.M)  # below the header of a Markdown table
_MOST_TABLES = 200
WIDE_GAPS, SPACES, ONE_COLUMN = "wide gaps", "spaces", "\x1f"


def split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == WIDE_GAPS:
        return (re.split(r"\s{2,}", line.strip()) for line in text.splitlines())
    if delimiter == SPACES:
        return ([quoted or bare for quoted, bare in _WORD.findall(line)] for line in text.splitlines())
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def without_wrapping(text: str) -> str:
    """Excel's "sep=" line and Markdown's fences become empty lines, so that the rows keep their numbers."""
    text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text.removeprefix("\ufeff").rstrip("\x1a"))
    return re.sub(r"^```\w*[ \t]*(?=\r?$)", "", text, flags=re.M)


def _markdown(cell: str) -> str:
    cell = re.sub(r"(?i)<br ?/?>", "\n", re.sub(_EMPHASIS, r"\2", cell))
    for marked, look in _MARKED_TEXT.items():
        cell = re.sub(marked, partial(_marked_text, look), cell)
    return cell


def _marked_text(look: Look, found: re.Match[str]) -> str:
    return seen(found[1], look)


def _lines(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(split(text, delimiter), 1):
        if any(cell.count("\n") > 1 and cell.count(delimiter) > 2 for cell in line):
            raise InputError(f"The row {line[0][:30]!r} swallows later ones: a quotation mark is not closed.")
        if delimiter != "|":
            yield number, line
        elif not re.fullmatch(r"[-: ]+", "".join(line)):
            yield number, [_markdown(cell) if len(cell) < 1000 else cell for cell in line]


def grid_from_text(text: str, delimiter: str) -> Grid:
    return grid_of(_lines(text, delimiter))


def separator_named(name: object) -> str:
    mark = _SEPARATORS.get(name.lower(), name) if isinstance(name, str) else ""
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0':
        raise InputError(
            f"separator is {brief(name)}; give one punctuation mark, or tab, comma, semicolon or space.",
            "separator",
        )
    return mark


def markdown_tables(text: str) -> dict[str, tuple[Grid, list[str]]]:
    """Each table of a page with the lines of text just above and below it; empty unless there are several."""
    if not 1 < len(list(islice(_RULE.finditer(text), _MOST_TABLES + 1))) <= _MOST_TABLES:
        return {}
    lines = [line for line in enumerate(text.splitlines(), 1) if line[1].strip()]
    rules = [i for i, (_, line) in enumerate(lines) if i and _RULE.fullmatch(line) and "|" in lines[i - 1][1]]
    tables = {}
    for count, (rule, following) in enumerate(pairwise([*rules, len(lines) + 1]), 1):
        end = next((i for i in range(rule + 1, following - 1) if "|" not in lines[i][1]), following - 1)
        own = lines[rule - 1 : end]
        cells = _lines("\n".join(line for _, line in own), "|")
        around = [line for _, line in lines[max(rule - 2, 0) : rule - 1]]
        around += [line for _, line in lines[end : end + 1] if not line.startswith("#")]
        grid = grid_of((own[place - 1][0], row) for place, row in cells)
        tables[f"Table {count}"] = grid, [line.strip("# ")[:200] for line in around if "|" not in line]
    return tables if len(tables) > 1 else {}
