"""What all files of several tables share: cells as text, and limits on size."""

from __future__ import annotations

import numbers
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any

from ...core.checks import InputError
from ..grid import Grid, grid_of, number_text
from ..limits import MAX_CELLS, MAX_COLUMNS, check_shape
from .looks import Look, seen

Line = tuple[int, list[Any], bool]  # a row's number, its values and whether it is hidden


@dataclass(frozen=True)
class Percent:
    """A number that its cell shows as a percentage."""

    fraction: float


@dataclass(frozen=True)
class Sheet:
    """One that cannot be read has a ``problem`` and no rows."""

    grid: Grid
    is_hidden: bool = False
    problem: str = ""


class Allowance:
    """The cells that all sheets of one file may have together, empty ones included."""

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, cells: int) -> None:
        if self._spent + cells > MAX_CELLS:
            check_shape(self._spent + cells, 1)
        self._spent += cells


@dataclass
class Concealed:
    """Hidden columns, from 0, and merged ranges as their first and last row, then first and last column."""

    columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)

    def hide(self, first: int, count: int) -> None:
        self.columns.update(range(first, min(first + count, MAX_COLUMNS)))

    def cover(self, lines: list[tuple[int, list[str]]]) -> None:
        """A merged range shows its first cell alone, whatever the others still hold."""
        allowance = Allowance()
        for top, bottom, left, right in self.merged:
            start, end = (bisect_left(lines, number, key=itemgetter(0)) for number in (top, bottom + 1))
            allowance.spend(end - start)
            for number, cells in lines[start:end]:
                first = left + 1 if number == top else left
                cells[first : right + 1] = [""] * len(cells[first : right + 1])


def cell_text(value: Any) -> str:
    if type(value) in (float, int, str):  # nearly all are, and asking numbers.Real is slow
        return value if type(value) is str else number_text(float(value))
    if isinstance(value, Percent):
        return cell_text(float(f"{100 * value.fraction:.14g}")) + "%"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value)
    return number_text(float(value))


def value_seen(value: Any, look: Look) -> Any:
    """A cell's value under the look of the whole cell. Raising all of it changes no number."""
    return value if look.is_plain else seen(cell_text(value), replace(look, shift=0))


def collect(rows: Iterable[Line], concealed: Concealed, is_hidden: bool = False) -> Sheet:
    """``concealed`` is complete once the rows are read. A sheet too large fails only once it is chosen."""
    lines: list[tuple[int, list[str]]] = []
    hidden, has_percent, width = set(), False, 1
    try:
        for number, values, is_out_of_sight in rows:
            used = max((i + 1 for i, value in enumerate(values) if value not in (None, "")), default=0)
            if not used:
                continue
            check_shape(len(lines) + 1, width := max(width, used))
            if is_out_of_sight:
                hidden.add(number)
            has_percent = has_percent or any(isinstance(value, Percent) for value in values)
            lines.append((number, [cell_text(value) for value in values[:used]]))
        concealed.cover(lines)
        grid = grid_of(lines)
    except InputError as error:
        return Sheet(Grid(), is_hidden, str(error))
    return Sheet(
        replace(
            grid,
            hidden=frozenset(hidden),
            has_percent_format=has_percent,
            hidden_columns=frozenset(concealed.columns),
        ),
        is_hidden,
    )
