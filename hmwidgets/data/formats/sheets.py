"""What all files of several tables share: cells as text, limits on size, and the choice of a sheet."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...core.checks import InputError, listing
from ..columns.headers import meanings
from ..columns.words import UNCERTAINTY
from ..source import MAX_CELLS, Question, Source, check_shape, check_text, fold
from .grid import find_header, from_lines, upright


@dataclass(frozen=True)
class Percent:
    """A number that its cell shows as a percentage."""

    fraction: float


@dataclass(frozen=True)
class Sheet:
    """``hidden`` holds positions in ``lines``. A sheet that cannot be read has a ``problem`` and no lines."""

    lines: list[list[str]] = field(default_factory=list)
    hidden: frozenset[int] = frozenset()
    problem: str = ""


class Allowance:
    """The cells that all sheets of one file may have together, empty ones included."""

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, cells: int) -> None:
        if self._spent + cells > MAX_CELLS:
            check_shape(self._spent + cells, 1)
        self._spent += cells


def cell_text(value: Any) -> str:
    if isinstance(value, Percent):
        return cell_text(float(f"{100 * value.fraction:.14g}")) + "%"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value)
    text = repr(float(value)).removesuffix(".0")
    # A stored 1.234 must never be taken for one thousand two hundred and thirty-four.
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def _as_stored(lines: list[list[str]], percents: dict[int, dict[int, float]]) -> None:
    """An estimate and its limits that are all formatted as percentages are just fractions."""
    header = meanings(lines[find_header(lines)[0]])
    if any(meaning.efficacy for meaning in header):
        return
    columns = [i for i, meaning in enumerate(header) if meaning.role in ("estimate", *UNCERTAINTY)]
    for row, fractions in percents.items():
        filled = [i for i in columns if lines[row][i]]
        if set(filled) <= fractions.keys():
            for i in filled:
                lines[row][i] = cell_text(fractions[i])


def collect(rows: Iterable[tuple[list[Any], bool]]) -> Sheet:
    """From each row's values and whether it is hidden. A sheet too large fails only once chosen."""
    lines: list[list[str]] = []
    hidden, percents, width = set(), {}, 1
    try:
        for values, is_hidden in rows:
            used = max((i + 1 for i, value in enumerate(values) if value not in (None, "")), default=0)
            if not used:
                continue
            check_shape(len(lines) + 1, width := max(width, used))
            if is_hidden:
                hidden.add(len(lines))
            if fractions := {i: v.fraction for i, v in enumerate(values[:used]) if isinstance(v, Percent)}:
                percents[len(lines)] = fractions
            lines.append([cell_text(value) for value in values[:used]])
        check_text(lines)
    except InputError as error:
        return Sheet(problem=str(error))
    lines = [line + [""] * (width - len(line)) for line in lines]
    if percents:
        _as_stored(lines, percents)
    return Sheet(lines, frozenset(hidden))


def likely_sheets(sheets: dict[str, Sheet]) -> list[str]:
    readable = [name for name, sheet in sheets.items() if sheet.lines]
    return (
        [name for name in readable if find_header(upright(sheets[name].lines))[1] > 1]
        or readable
        or list(sheets)[:1]
    )


def from_sheets(sheets: dict[str, Sheet], sheet: str | None) -> Source:
    names = list(sheets)
    if sheet is not None:
        matches = [name for name in names if fold(name) == fold(str(sheet))]
        if not matches:
            raise InputError(
                f"The workbook has no sheet {sheet!r} with data; it has {listing(names)}.", "sheet"
            )
    else:
        matches = likely_sheets(sheets)
        if len(matches) > 1:
            raise Question(f"Which sheet holds the trials? The file has {listing(names)}.", "sheet")
    if not matches:
        raise InputError("The file is empty, or holds no table.")
    notes = [f"Of the sheets {listing(names)}, only {matches[0]} was read."] if len(names) > 1 else []
    chosen = sheets[matches[0]]
    if chosen.problem:
        raise InputError(chosen.problem)
    return from_lines(chosen.lines, notes, chosen.hidden)
