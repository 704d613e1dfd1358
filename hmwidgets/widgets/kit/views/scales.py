"""The stops of a slider, and how its box shows and reads a number."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ....core.checks import InputError, brief
from ....core.levels import TWO_TRIALS, parse_number, significance_level
from ....report.words import numbers


def _log_stops(low: int, high: int, mantissas: Sequence[float], *more: float) -> tuple[float, ...]:
    return tuple(sorted({*(float(f"{m}e{power}") for power in range(low, high) for m in mantissas), *more}))


def even_stops(low: float, high: float, step: float) -> tuple[float, ...]:
    """The numbers from ``low`` to ``high``, ``step`` apart, without rounding noise."""
    return tuple(round(low + index * step, 10) for index in range(round((high - low) / step) + 1))


@dataclass(frozen=True)
class Scale:
    """The values at which a slider stops, and how its box shows and reads a number."""

    stops: Sequence[float]
    show: Callable[[float], str] = numbers.typed
    read: Callable[[str, str], float] = parse_number
    falls: bool = False  # from left to right, as the p-values do on an axis of z-scores
    per_cent_from: float = math.inf  # a bare number of this size or more is in per cent

    @property
    def example(self) -> str:
        """A value as its box shows and takes it."""
        return self.show(self.stops[len(self.stops) // 2])

    def parse(self, name: str, text: str) -> float:
        """The number that was typed into the box. replay.js reads a recorded page's boxes in the same way."""
        try:
            value = self.read(name, text)
        except InputError:
            if math.isinf(self.per_cent_from):
                raise
            raise InputError(
                f"{name} is {brief(text)}; write a per cent such as {self.example}.", name
            ) from None
        is_bare = "%" not in text and "/" not in text
        return self.read(name, f"{text}%") if is_bare and abs(value) >= self.per_cent_from else value

    def position(self, value: float) -> int:
        """The index of the stop that is nearest to ``value``."""
        after = min(bisect_left(self.stops, value), len(self.stops) - 1)
        return after - int(after > 0 and value - self.stops[after - 1] < self.stops[after] - value)


def percent_scale(stops: Sequence[float]) -> Scale:
    """A scale that shows its ``stops`` as percentages. In its box, 95, 95% and 0.95 all mean the same."""
    return Scale(stops, lambda value: f"{100 * value:.10g}%", per_cent_from=1)


_FINE = (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3.2, 3.6, 4, 4.5, 5, 5.5, 6, 7, 8, 9)
_COARSE = (1, 1.5, 2, 2.5, 3, 4, 5, 7)
P_VALUE = Scale(
    _log_stops(-6, 0, _FINE, 0.024, 0.026, 0.03, 0.95, 0.99), lambda p: numbers.typed(p, 4 if p < 0.99 else 6)
)
STRENGTH = replace(P_VALUE, falls=True)
ALPHA = Scale(
    _log_stops(-8, -1, _COARSE, TWO_TRIALS, 0.1),
    lambda alpha: numbers.typed(alpha, 3 if alpha < 1e-4 else 6),  # the power of ten must fit in the box
    read=lambda _, text: significance_level(text),
)
RATIO = Scale(_log_stops(-1, 1, _FINE, 10))
POWER = percent_scale(even_stops(0.5, 0.99, 0.01))
