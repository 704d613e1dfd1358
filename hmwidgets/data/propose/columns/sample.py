"""A look at the values in a table's columns, for proving roles that their names leave open."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

import numpy as np

from ....core.checks import Array, InputError
from ...cells import (
    CellError,
    Parser,
    decimal_mark,
    holds_a_result,
    is_missing,
    leading_measure,
    measure_in,
    starts_with_number,
)

_ROWS = 60
_LETTER = r"(?![eE][-+]?\d)[^\W\d_]"  # but not the e of 1.2e3
_IN_PLACE_OF_A_NUMBER = re.compile(r"n\.?s\.?|=.*|.*\ufffc.*", re.I)
_FRACTION = re.compile(r"([\d.,]+ ?%? ?\()?\d[\d,. ]*/ ?\d")  # 18/240, or 7.5 (18/240)
LIMITS_IN_WORDS = re.compile(r"[(\[]?\d\d(\.\d+)? ?% ?(ci|conf)\D{1,30}\d", re.I)  # "95% CI 0.59 to 0.93"


class Sample:
    """The first rows of a table. Each column is parsed when it is first asked for."""

    def __init__(self, header: tuple[str, ...], rows: Iterable[tuple[str, ...]], decimal: str | None) -> None:
        self.header, self._rows, self._decimal = header, list(islice(rows, _ROWS)), decimal
        self._numbers: dict[int, Array | None] = {}
        self._holds_words: dict[int, bool] = {}

    @cached_property
    def _parser(self) -> Parser:
        return Parser(self._decimal or decimal_mark(cell for row in self._rows[:10] for cell in row) or ".")

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self._rows if not is_missing(row[column])]

    def numbers(self, column: int) -> Array | None:
        """NaN for a cell without a number; None if most filled cells have none."""
        if column not in self._numbers:
            values = np.array([self._number(row[column]) for row in self._rows])
            is_numeric = 2 * np.isfinite(values).sum() > len(self.cells(column))
            self._numbers[column] = values if is_numeric else None
        return self._numbers[column]

    def together(self, *columns: int) -> Array | None:
        """One row of values a column, from the table's rows that have them all; None if there are none."""
        found = [self.numbers(column) for column in columns]
        if any(values is None for values in found):
            return None
        values = np.array(found)
        complete = np.isfinite(values).all(axis=0)
        return values[:, complete] if complete.any() else None

    def is_text(self, column: int) -> bool:
        cells = self.cells(column)
        return 2 * sum(bool(re.search(_LETTER, cell[:200])) for cell in cells) > len(cells)

    def holds_words(self, column: int) -> bool:
        """Whether most cells are text that gives no number. Such a column takes no numeric role."""
        if column not in self._holds_words:
            cells = [cell for cell in self.cells(column) if not _IN_PLACE_OF_A_NUMBER.fullmatch(cell[:200])]
            words = [cell for cell in cells if not (starts_with_number(cell) or LIMITS_IN_WORDS.match(cell))]
            self._holds_words[column] = 2 * len(words) > len(cells)
        return self._holds_words[column]

    def names_a_measure(self, column: int) -> bool:
        """Whether each result says what it is, as "HR 0.74 (0.59 to 0.93)" does."""
        results = list(filter(starts_with_number, self.cells(column)))
        return bool(results) and all(map(leading_measure, results))

    def holds_sentences(self, column: int) -> bool:
        """Whether most cells have a result with its measure somewhere among their words."""
        cells = self.cells(column)
        return 2 * sum(bool(measure_in(cell)) for cell in cells) > len(cells)

    def holds_results(self, column: int) -> bool:
        """Whether it holds estimates with their limits, under a name that says nothing else."""
        results = list(filter(starts_with_number, self.cells(column)))
        is_nameless = re.fullmatch(r"(?i)column \d+|results?|findings?", self.header[column]) is not None
        return is_nameless and bool(results) and all(map(holds_a_result, results))

    def holds_fractions(self, column: int) -> bool:
        is_date = r"\d+/\d+/\d+"
        return any(_FRACTION.match(cell) and not re.match(is_date, cell) for cell in self.cells(column))

    def intervals(self, column: int) -> Array | None:
        """Estimates, lower and upper limits, if most of its cells are like "0.74 (0.59 to 0.93)"."""
        cells = self.cells(column)
        found = list(filter(None, map(self._interval, cells)))
        return np.array(found).T if 2 * len(found) > len(cells) else None

    def holds_intervals(self, column: int) -> bool:
        return self.intervals(column) is not None

    def _number(self, cell: str) -> float:
        try:
            return self._parser.number(cell).value
        except (CellError, InputError):
            return math.nan

    def _interval(self, cell: str) -> tuple[float, float, float] | None:
        try:
            estimate, rest = self._parser.split(cell)
            limits = self._parser.limits(rest)
        except (CellError, InputError):
            return None
        middle, low, high = estimate.value, limits.low.value, limits.high.value
        return (middle, low, high) if low <= middle <= high and low < high else None
