"""The harmonic mean test and its liberal version."""

from __future__ import annotations

import math

import numpy as np

from .. import harmonic, intervals
from ..checks import Array, choice
from ..special import log_ndtr, ndtr
from .base import Limits, Method, StoppingMethod


class Harmonic(StoppingMethod):
    name = "harmonic"
    label = "Harmonic mean test"
    short_label = "Harmonic"
    label_in_sentence = "the harmonic mean test"
    colours = ("#0072b2", "#56b4e9")
    line_width = 3.0
    takes_weights = needs_agreement = has_direction_free_test = True

    def formal_name(self, n: int, alpha: float) -> str:
        return "the harmonic mean χ² test (Held 2020)"

    def root(self, weights: Array, alpha: float) -> Array | float:
        return harmonic.critical_root(weights.shape[-1], alpha)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return harmonic.log_tail(z, harmonic.statistic(z, weights), "greater")[0]

    def statistic(self, z: Array, weights: Array) -> Array:
        return harmonic.statistic(z, weights)

    def succeeds(self, z: Array, weights: Array, alpha: float, log_p: Array | None = None) -> Array:
        return np.asarray(np.logical_and(super().succeeds(z, weights, alpha, log_p), (z > 0).all(axis=-1)))

    def type_one_error(self, weights: Array, alpha: float) -> float:
        return min(float(np.exp(self.log_threshold(weights, alpha))), 0.5 ** len(weights))

    def cost(self, z: Array, weights: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(z > 0, weights / np.square(z), np.inf)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(cost > 0, np.sqrt(weight / cost), np.inf)

    def budget(self, weights: Array, alpha: float) -> Array:
        with np.errstate(divide="ignore"):
            return (np.sqrt(weights).sum(axis=-1) / self.root(weights, alpha)) ** 2

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return math.sqrt(weights.sum() / self.budget(weights, alpha))

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        if self.root(weights, alpha) == 0:
            return ndtr(means).prod(axis=-1)
        return super().power(means, weights, alpha)

    def limits(self, estimate: Array, se: Array, weights: Array, tail: float, benefit_sign: int) -> Limits:
        return Limits(*intervals.harmonic_limits(estimate, se, weights, tail))

    def log_pvalue_for(self, alternative: str, z: Array, weights: Array, benefit_sign: int) -> Array:
        choice("alternative", alternative, harmonic.ALTERNATIVES)
        return harmonic.log_tail(z, harmonic.statistic(z, weights), alternative)[0]

    def direction_suffices(self, n: int, alpha: float) -> bool:
        return 0.5**n <= alpha

    def null_distribution(self, total: Array, weights: Array) -> Array:
        with np.errstate(divide="ignore"):
            return ndtr(-np.sqrt(weights).sum() / np.sqrt(total)) / 2 ** (len(weights) - 1)

    def null_density(self, total: Array, weights: Array) -> Array:
        x = np.sqrt(weights).sum() / np.sqrt(np.maximum(total, 1e-100))
        return (
            np.exp(-(x**2) / 2)
            * x**3
            / (math.sqrt(2 * math.pi) * np.sqrt(weights).sum() ** 2 * 2 ** len(weights))
        )

    def bounds(self, weights: Array, alpha: float) -> harmonic.Bounds:
        return harmonic.bounds_at(self.root(weights, alpha), weights)


class Liberal(Harmonic):
    name = "liberal"
    label = "Liberal harmonic test"
    short_label = "Liberal"
    label_in_sentence = "the liberal harmonic test"
    colours = ("#3f9fd6", "#a9d8f5")
    dash = (2, 4)
    line_width = 2.0
    stops_early = False

    def formal_name(self, n: int, alpha: float) -> str:
        return f"{super().formal_name(n, alpha)} in its liberal version"

    @property
    def curve(self) -> Method:
        return HARMONIC

    def shown_by_default(self, n: int) -> bool:
        return n == 2  # with more trials of equal weight it is in fact the stricter version

    def direction_suffices(self, n: int, alpha: float) -> bool:
        return False

    def passing_pvalue(self, alpha: float) -> float:
        return alpha**0.5

    def root(self, weights: Array, alpha: float) -> Array:
        return harmonic.liberal_root(weights, alpha)

    def log_threshold(self, weights: Array, alpha: float) -> Array:
        return log_ndtr(-self.root(weights, alpha)) - (weights.shape[-1] - 1) * harmonic.LOG_2


HARMONIC = Harmonic()
