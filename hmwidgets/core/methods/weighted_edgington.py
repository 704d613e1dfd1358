"""Edgington's method with weights: the sum of w × p, against the distribution of such a sum of uniforms.

The textbook sum over all subsets of the trials cancels badly. Here the distribution function is built as a
piecewise polynomial, one trial at a time and lightest first, which keeps it exact to rounding.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import tails
from ..checks import Array, InputError
from ..roots import first_crossing
from ..special import gammaln, log_ndtr, ndtr, ndtri
from .base import StoppingMethod

MOST_UNEQUAL = 14  # the number of pieces doubles with each trial
_LIGHTEST = 1e-14  # of the heaviest; anything less is lost in rounding anyway


@dataclass(frozen=True)
class _Pieces:
    """Zero below the first knot. From each knot on, a polynomial in the distance from it, lowest power
    first.
    """

    knots: Array
    coefficients: Array

    def _locate(self, x: Array) -> tuple[Array, Array]:
        index = np.maximum(np.searchsorted(self.knots, x, "right") - 1, 0)
        return self.knots[index], self.coefficients[:, index] * (x >= 0)

    def at(self, x: Array) -> Array:
        start, coefficients = self._locate(x)
        return np.asarray(np.polynomial.polynomial.polyval(x - start, coefficients, tensor=False), float)

    def _expanded_at(self, x: Array, inside: Array) -> Array:
        """The coefficients of the polynomial pieces, expanded around ``x``.

        ``inside`` picks each piece, since rounding can leave ``x`` just short of its knot.
        """
        start, coefficients = self._locate(inside)
        for done in range(len(coefficients)):
            for power in range(len(coefficients) - 2, done - 1, -1):
                coefficients[power] += (x - start) * coefficients[power + 1]
        return coefficients

    def integral(self) -> _Pieces:
        powers = np.arange(1, len(self.coefficients) + 1)[:, None]
        raised = self.coefficients / powers
        areas = (raised[:, :-1] * np.diff(self.knots) ** powers).sum(axis=0)
        return _Pieces(self.knots, np.vstack([np.append(0, areas.cumsum()), raised]))

    def mean_slope(self, width: float) -> _Pieces:
        knots = np.union1d(self.knots, self.knots + width)
        inside = knots + np.diff(knots, append=knots[-1] + width) / 2
        rise = self._expanded_at(knots, inside) - self._expanded_at(knots - width, inside - width)
        return _Pieces(knots, rise / width)


@lru_cache(maxsize=2 * MOST_UNEQUAL)
def _integrated(weights: tuple[float, ...]) -> _Pieces:
    """The integral of the distribution function of the weighted sum."""
    pieces = _Pieces(np.zeros(1), np.ones((1, 1))).integral()
    for weight in sorted(weights):
        pieces = pieces.mean_slope(weight).integral()
    return pieces


def _log_distribution(log_x: Array, others: Array, last: Array | float) -> Array:
    """The log distribution function of a weighted sum of uniform numbers.

    ``last`` may be an array, so that the sizes of a planned trial share one set of pieces.
    """
    n, x, whole = len(others) + 1, np.exp(log_x), others.sum() + last
    if n > MOST_UNEQUAL:
        raise InputError(
            f"With unequal weights, the weighted Edgington method is calculated for up to {MOST_UNEQUAL} "
            f"trials, and here there are {n:,}. Use equal weights, or another method.",
            "weights",
        )
    integral, near = _integrated(tuple(np.sort(others).tolist())), np.minimum(x, whole - x)
    tail = np.maximum((integral.at(near) - integral.at(near - last)) / last, tails.UNDERFLOW)
    corner = n * log_x - gammaln(n + 1) - np.log(others).sum() - np.log(last)
    beyond = np.where(x > whole / 2, np.log1p(-tail), np.log(tail))
    return np.where(x <= np.minimum(others.min(), last), corner, beyond)


def _quantile(alpha: float, others: Array, last: Array) -> Array:
    n, whole, tail = len(others) + 1, others.sum() + last, min(alpha, 1 - alpha)
    lowest = (math.log(tail) + gammaln(n + 1) + np.log(others).sum() + np.log(last)) / n

    def surplus(log_x: Array) -> Array:
        return _log_distribution(log_x, others, last[:, None]) - math.log(tail)

    found = np.exp(first_crossing(surplus, lowest - 0.1, np.log(whole / 2) + 0.1))
    return found if alpha <= 0.5 else whole - found


def _in_order(weights: Array) -> Array:
    return np.sort(np.maximum(weights, _LIGHTEST * weights.max()))


@lru_cache(maxsize=256)
def _budget(weights: tuple[float, ...], alpha: float) -> float:
    ordered = _in_order(np.array(weights))
    if ordered[0] == ordered[-1]:
        return ordered[0] * tails.irwin_hall_quantile(len(ordered), alpha)
    return float(_quantile(alpha, ordered[:-1], ordered[-1:])[0])


def _row_by_row(function: Callable[..., Array | float], *arrays: Array) -> Array:
    rows = zip(*(array.reshape(-1, array.shape[-1]) for array in arrays), strict=True)
    return np.reshape([function(*row) for row in rows], arrays[0].shape[:-1])


class WeightedEdgington(StoppingMethod):
    """A weight multiplies the p-value itself, so the heavier trial faces the stricter demand."""

    name = "weighted-edgington"
    label = "Weighted Edgington method"
    short_label = "Weighted Edgington"
    label_in_sentence = "the weighted Edgington method"
    colours = ("#6b4a00", "#d9b26a")
    dash = (14, 3, 2, 3)
    takes_weights = True
    most_weighted_trials = MOST_UNEQUAL

    def shown_by_default(self, n: int) -> bool:
        return False

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        if weights.ndim > 1:
            return _row_by_row(self.log_pvalue, *np.broadcast_arrays(z, weights))
        log_sum, ordered = tails.log_sum(log_ndtr(-z) + np.log(weights)), _in_order(weights)
        if ordered[0] == ordered[-1]:
            return tails.log_irwin_hall(len(weights), log_sum - math.log(ordered[0]))
        return _log_distribution(np.asarray(log_sum), ordered[:-1], ordered[-1])

    def cost(self, z: Array, weights: Array) -> Array:
        return weights * ndtr(-z)

    def overspend(self, z: Array, weights: Array, budget: Array) -> Array:
        # Whole weights are counted apart: between distant trials, 1 - tiny + tiny would round to 1.
        rest = (weights * np.where(z < 0, -1, 1) * ndtr(-abs(z))).sum(axis=-1)
        return ((weights * (z < 0)).sum(axis=-1) - budget) + rest

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -ndtri(np.clip(cost / weight, 0, 1))

    def budget(self, weights: Array, alpha: float) -> Array | float:
        rows = weights.reshape(-1, weights.shape[-1])
        if np.ptp(rows[:, -1]) > 0 and (rows[:, :-1] == rows[0, :-1]).all():
            return _quantile(alpha, _in_order(rows[0, :-1]), rows[:, -1]).reshape(weights.shape[:-1])
        return _row_by_row(lambda row: _budget(tuple(np.sort(row).tolist()), alpha), weights)

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(-ndtri(self.budget(weights, alpha) / weights.sum()))

    def largest_budget(self, weights: Array) -> float:
        return float(weights.min())  # beyond it the null distribution has kinks

    def null_distribution(self, total: Array, weights: Array) -> Array:
        return total ** len(weights) / (math.factorial(len(weights)) * weights.prod())

    def null_density(self, total: Array, weights: Array) -> Array:
        return total ** (len(weights) - 1) / (math.factorial(len(weights) - 1) * weights.prod())
