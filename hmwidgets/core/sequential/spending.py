"""How much of the level each look spends, and the budgets that make it spend a given share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..checks import Array, InputError
from ..levels import TWO_TRIALS
from ..methods import HARMONIC, StoppingMethod
from ..quadrature import tanh_sinh

_NODES, _NODE_WEIGHTS = tanh_sinh(161)
_WIDEST = 1e3  # times the first budget; beyond it a look succeeds on the trials' direction alone


@dataclass(frozen=True, eq=False)
class Schedule:
    """The looks, as numbers of trials, and the weight of every trial."""

    method: StoppingMethod
    looks: tuple[int, ...]
    weights: Array

    def _added(self, look: int) -> Array:
        return self.weights[(self.looks[look - 1] if look else 0) : self.looks[look]]

    def _running(self, budgets: Sequence[float], total: Array) -> Array:
        """The null density of the total cost at the last of these looks, among programmes that reached it."""
        look = len(budgets) - 1
        if look == 0:
            return self.method.null_density(total, self._added(0))
        width = total[..., None] - budgets[-2]
        before = self._running(budgets[:-1], budgets[-2] + width * _NODES)
        step = self.method.null_density(width * _NODES[::-1], self._added(look))
        return (width * before * step) @ _NODE_WEIGHTS

    def spent(self, earlier: Sequence[float], budget: float) -> float:
        """The null chance of no success within the earlier budgets, and then success within this one."""
        added = self._added(len(earlier))
        if not earlier:
            return float(self.method.null_distribution(np.array(budget), added))
        width = max(0.0, budget - earlier[-1])
        density = self._running(earlier, earlier[-1] + width * _NODES)
        return float(
            width * (density * self.method.null_distribution(width * _NODES[::-1], added)) @ _NODE_WEIGHTS
        )

    def budgets(self, levels: Sequence[float]) -> tuple[float, ...]:
        """The budgets at which the looks spend these levels, one each."""
        found = [float(self.method.budget(self._added(0), levels[0]))]
        if math.isinf(found[0]) or found[0] > self.method.largest_budget(self.weights):
            raise self._too_much(0, levels[0])
        for level in levels[1:]:
            found.append(self._next_budget(found, level))
        return tuple(found)

    def _next_budget(self, earlier: list[float], level: float) -> float:
        def surplus(log_width: float) -> float:
            return math.log(max(self.spent(earlier, earlier[-1] + math.exp(log_width)), 1e-300) / level)

        widest = min(
            self.method.largest_budget(self.weights) - earlier[-1],
            _WIDEST * max(earlier[0], self.weights.sum()),
        )
        if widest <= 0 or surplus(high := math.log(widest)) < 0:
            raise self._too_much(len(earlier), level)
        low = math.log(earlier[-1]) - 35
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (middle, high) if surplus(middle) < 0 else (low, middle)
        # The logarithm of the spent level is now all but linear, and secant steps finish at once.
        at_low, at_high = surplus(low), surplus(high)
        for _ in range(8):
            if abs(at_high) < 1e-13 or at_high == at_low:
                break
            low, at_low, high = high, at_high, high - at_high * (high - low) / (at_high - at_low)
            at_high = surplus(high)
        return earlier[-1] + math.exp(high)

    def _too_much(self, look: int, level: float) -> InputError:
        n = self.looks[look]
        reason = (
            f"all {n} trials must point towards benefit, which limits it to less than 1/{2**n}"
            if self.method.needs_agreement
            else f"its budget would exceed {self.method.largest_budget(self.weights):g}"
        )
        return InputError(
            f"{self.method.label} cannot spend {level:.3g} at the look after {n} "
            f"trial{'s' if n > 1 else ''}: {reason}. Choose a smaller alpha, a smaller share or "
            "fewer trials.",
            "spent",
        )

    def unadjusted_level(self, alpha: float) -> float:
        """The real level if every look tests at the full ``alpha``."""
        budgets = [float(self.method.budget(self.weights[:n], alpha)) for n in self.looks]
        return sum(self.spent(budgets[:look], budget) for look, budget in enumerate(budgets))


@cache
def second_chance() -> float:
    """By what factor a third trial after a shortfall of two raises the harmonic test's usual level."""
    return Schedule(HARMONIC, (2, 3), np.ones(3)).unadjusted_level(TWO_TRIALS) / TWO_TRIALS
