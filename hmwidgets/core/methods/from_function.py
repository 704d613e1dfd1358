"""A user's rule, of which only the combined p-value is known. All else is found numerically."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import Array, InputError
from ..roots import bisected, first_crossing
from ..special import ndtr, ndtri
from .base import ROUNDING_NOISE, Method

Function = Callable[[Array], Any]

# The z-scores beyond which a float cannot tell a p-value from 1, or from 0.
WORST_Z, BEST_Z = -8.2, 37.0
_LOST_IN_ROUNDING = 1e-16
_SEED = 2020
_MOST_DRAWS, _MOST_PVALUES = 1_000_000, 20_000_000  # for the false-positive rate
_PVALUES_AT_ONCE = 500_000
_FEWEST_EXPECTED = 50  # false positives, for a rate to be worth checking
_TOO_MANY_SDS = 4
_DIRECTIONS = 4096  # for the power of more than two trials
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)  # one for each trial that power is calculated for


def combined_by(function: Function, pvalues: Array, label: str) -> Array:
    """What the function makes of each set of p-values along the last axis, if that is one probability."""
    sets = pvalues.reshape(-1, pvalues.shape[-1])
    with np.errstate(all="ignore"):
        result = np.asarray(function(sets.copy()))
    if result.shape != (len(sets),) or result.dtype.kind not in "fiu":
        raise InputError(
            f"{label} must give one number for each row of p-values. For an array of shape {sets.shape} it "
            f"gave {result.dtype} values of shape {result.shape}. Combine along axis=-1.",
            "function",
        )
    is_probability = (result >= -ROUNDING_NOISE) & (result <= 1 + ROUNDING_NOISE)
    for row in np.flatnonzero(~is_probability)[:1]:
        raise InputError(
            f"{label} gives {result[row]:.3g} for the p-values {shown(sets[row])}. That is no probability.",
            "function",
        )
    return np.clip(result, 0.0, 1.0).reshape(pvalues.shape[:-1])


def shown(pvalues: Array) -> str:
    texts = [f"{p:.3g}" for p in pvalues[:10]]
    return f"[{', '.join(texts)}{', …' if len(pvalues) > 10 else ''}]"


@lru_cache(maxsize=16)
def _under_the_null(method: FromFunction, n: int) -> Array:
    """The combined p-values of many programmes of ``n`` trials without any effect, in rising order."""
    generator = np.random.default_rng(_SEED)
    draws = min(_MOST_DRAWS, _MOST_PVALUES // n)
    batch = min(draws, _PVALUES_AT_ONCE // n)
    batches = [method.combined(1 - generator.random((batch, n))) for _ in range(draws // batch)]
    return np.sort(np.concatenate(batches))


def _scatter(n: int) -> tuple[Array, Array]:
    """Ways in which ``n`` z-scores lie around their average, each with its chance."""
    if n == 2:  # there is only their difference, so a grid will do
        spread = np.linspace(-7, 7, 1401)
        density = np.exp(-(spread**2) / 2)
        return np.outer(spread, [1, -1]) / math.sqrt(2), density / density.sum()
    # Multiples of irrational numbers fill the cube more evenly than random points do.
    steps = np.sqrt(_PRIMES[:n])
    noise = ndtri(np.outer(np.arange(1, _DIRECTIONS + 1), steps) % 1)
    return noise - noise.mean(axis=1, keepdims=True), np.full(_DIRECTIONS, 1 / _DIRECTIONS)


class FromFunction(Method):
    """The function must treat all trials alike, and never reward a worse result."""

    is_users_own = True

    def __init__(
        self, name: str, function: Function, label: str, colours: tuple[str, str], dash: tuple[float, ...]
    ) -> None:
        self.name = name
        self.label = label
        self.colours = colours
        self.dash = dash
        self._function = function

    def shown_by_default(self, n: int) -> bool:
        return False

    def short_title(self, n: int, alpha: float) -> str:
        """The user's label, or its first word if it is long."""
        return self.label if len(self.label) <= 16 else self.label.split()[0].removesuffix("'s")

    def in_sentence(self, n: int, alpha: float) -> str:
        """The label within a sentence. Its capital stays, since it may begin with someone's name."""
        return self.label if "'" in self.label else f"the {self.label}"

    def formal_name(self, n: int, alpha: float) -> str:
        return f"{self.in_sentence(n, alpha)} (a rule supplied by the analyst)"

    def combined(self, pvalues: Array) -> Array:
        return combined_by(self._function, pvalues, self.label)

    def statistic(self, z: Array, weights: Array) -> Array:
        return np.exp(self.log_pvalue(z, weights))

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        pvalues = ndtr(-np.clip(z, WORST_Z, BEST_Z))
        combined = self.combined(pvalues)
        # A 0 only says that the function has run out of digits.
        in_place_of_zero = np.minimum(pvalues.min(axis=-1), _LOST_IN_ROUNDING)
        return np.log(np.where(combined > 0, combined, in_place_of_zero))

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        def succeeds(last: Array) -> Array:
            return self.succeeds(np.concatenate([others, last[..., None]], axis=-1), weights, alpha)

        return bisected(succeeds, WORST_Z, BEST_Z, others.shape[:-1])

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        def succeeds(each: Array) -> Array:
            return self.succeeds(np.full(len(weights), each), weights, alpha)

        return float(bisected(succeeds, WORST_Z, BEST_Z, ()))

    def crossings(self, estimate: Array, se: Array, weights: Array, levels: tuple[float, ...]) -> Array:
        common_z = np.clip([self.sufficient_z(weights, level) for level in levels], WORST_Z, BEST_Z)
        candidates = estimate - common_z[:, None] * se

        def surplus(null: Array) -> Array:
            return self.log_pvalue((estimate - null[..., None]) / se, weights) - np.log(levels)[:, None]

        return first_crossing(surplus, candidates.min(axis=1), candidates.max(axis=1))

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        # The trials' average z is independent of how they scatter around it. So for each way to scatter,
        # find the average that succeeds, and take the chance of reaching it. That average never jumps,
        # even where the rule's own boundary does.
        n = len(weights)
        noise, chances = _scatter(n)
        averages = means.mean(axis=1)
        offsets, rows = np.unique((means - averages[:, None]).round(12), axis=0, return_inverse=True)
        scatter = offsets[:, None, :] + noise

        def succeeds(average: Array) -> Array:
            return self.succeeds(scatter + average[..., None], weights, alpha)

        needed = bisected(succeeds, WORST_Z, BEST_Z, scatter.shape[:-1], rounds=30 if n == 2 else 20)
        return ndtr(math.sqrt(n) * (averages[:, None] - needed[rows.ravel()])) @ chances

    def simulated_level(self, n: int, alpha: float) -> tuple[float, float] | None:
        combined = _under_the_null(self, n)
        level = max(alpha, _FEWEST_EXPECTED / len(combined))
        expected = level * len(combined)
        found = int(np.searchsorted(combined, level, side="right"))
        is_chance = abs(found - expected) <= _TOO_MANY_SDS * math.sqrt(expected)
        return None if is_chance else (level, found / len(combined))

    def type_one_error(self, weights: Array, alpha: float) -> float:
        """The simulated rate, where that clearly differs from ``alpha``."""
        level, rate = self.simulated_level(len(weights), alpha) or (alpha, alpha)
        return rate if level == alpha and rate > 0 else alpha
