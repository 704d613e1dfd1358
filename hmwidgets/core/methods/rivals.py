"""The other ways to combine trials."""

from __future__ import annotations

import math
from decimal import ROUND_DOWN, Context

import numpy as np

from .. import tails
from ..checks import Array
from ..special import (
    betainc,
    betaincinv,
    gammainc,
    gammainccinv,
    gammaincinv,
    log_ndtr,
    ndtr,
    ndtri,
    ndtri_exp,
)
from .base import ROUNDING_NOISE, AdditiveMethod, OrderMethod, StoppingMethod


class TwoTrials(OrderMethod):
    name = "two-trials"
    label = "Two-trials rule"
    short_label = "Two trials"
    label_in_sentence = "the two-trials rule"
    colours = ("#5f6670", "#b4bac2")
    dash = (14, 3)

    def _demand(self, n: int, alpha: float) -> str:
        each = Context(prec=2, rounding=ROUND_DOWN).create_decimal(f"{alpha ** (1 / n):.12g}")
        return f"at p ≤ {each:g}"

    def title(self, n: int, alpha: float) -> str:
        if n == 2:
            return self.label
        return f"{self.short_title(n, alpha)} {self._demand(n, alpha)}"

    def short_title(self, n: int, alpha: float) -> str:
        return {1: "One trial", 2: self.short_label}.get(n, f"All {n} trials")

    def in_sentence(self, n: int, alpha: float) -> str:
        if n == 2:
            return self.label_in_sentence
        trials = "one trial" if n == 1 else f"all {n} trials"
        return f"the rule of {trials} {self._demand(n, alpha)}"

    def deciding(self, values: Array) -> Array:
        return values.min(axis=-1)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return z.shape[-1] * log_ndtr(-self.deciding(z))

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(-ndtri_exp(math.log(alpha) / weights.shape[-1]))

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        each = self.sufficient_z(weights, alpha)
        return np.where((others >= each - ROUNDING_NOISE / 100).all(axis=-1), each, np.inf)

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        return ndtr(means - self.sufficient_z(weights, alpha)).prod(axis=-1)


class Fisher(AdditiveMethod):
    name = "fisher"
    label = "Fisher's method"
    short_label = "Fisher"
    label_in_sentence = "Fisher's method"
    colours = ("#d55e00", "#f58a3c")
    dash = (7, 4)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return tails.log_gamma_upper(z.shape[-1], -log_ndtr(-z).sum(axis=-1))

    def statistic(self, z: Array, weights: Array) -> Array:
        return -2 * super().statistic(z, weights)

    def cost(self, z: Array, weights: Array) -> Array:
        return log_ndtr(-z)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -ndtri_exp(np.minimum(cost, 0))

    def budget(self, weights: Array, alpha: float) -> float:
        return float(-gammainccinv(weights.shape[-1], alpha))


class Stouffer(AdditiveMethod):
    name = "stouffer"
    label = "Stouffer's method"
    short_label = "Stouffer"
    label_in_sentence = "Stouffer's method"
    colours = ("#009e73", "#2fc79c")
    dash = (10, 3, 2, 3)
    takes_weights = True

    def statistic(self, z: Array, weights: Array) -> Array:
        return (np.sqrt(weights) * z).sum(axis=-1) / np.sqrt(weights.sum(axis=-1))

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return log_ndtr(-self.statistic(z, weights))

    def cost(self, z: Array, weights: Array) -> Array:
        return -np.sqrt(weights) * z

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -cost / np.sqrt(weight)

    def budget(self, weights: Array, alpha: float) -> Array:
        return ndtri(alpha) * np.sqrt(weights.sum(axis=-1))

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(-self.budget(weights, alpha) / np.sqrt(weights).sum())

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        return ndtr(self.statistic(means, weights) + ndtri(alpha))


class Pearson(StoppingMethod):
    name = "pearson"
    label = "Pearson's method"
    short_label = "Pearson"
    label_in_sentence = "Pearson's method"
    colours = ("#882255", "#f08fb4")
    dash = (4, 3)

    def shown_by_default(self, n: int) -> bool:
        return False

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        # Far out, -log(1 - p) equals p, whose logarithm does not underflow.
        log_costs = np.where(z > 30, log_ndtr(-z), np.log(-log_ndtr(np.minimum(z, 30))))
        return tails.log_gamma_lower(z.shape[-1], tails.log_sum(log_costs))

    def statistic(self, z: Array, weights: Array) -> Array:
        return 2 * super().statistic(z, weights)

    def cost(self, z: Array, weights: Array) -> Array:
        return -log_ndtr(z)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return ndtri_exp(-np.maximum(cost, 0))

    def budget(self, weights: Array, alpha: float) -> float:
        return float(gammaincinv(weights.shape[-1], alpha))

    def null_distribution(self, total: Array, weights: Array) -> Array:
        return gammainc(len(weights), total)

    def null_density(self, total: Array, weights: Array) -> Array:
        return total ** (len(weights) - 1) * np.exp(-total) / math.factorial(len(weights) - 1)


class Edgington(StoppingMethod):
    name = "edgington"
    label = "Edgington's method"
    short_label = "Edgington"
    label_in_sentence = "Edgington's method"
    colours = ("#b07d00", "#f0c93b")
    dash = (10, 3, 2, 3, 2, 3)

    def largest_budget(self, weights: Array) -> float:
        return 1.0  # beyond it the null distribution has kinks

    def shown_by_default(self, n: int) -> bool:
        return False

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return tails.log_irwin_hall(z.shape[-1], tails.log_sum(log_ndtr(-z)))

    def cost(self, z: Array, weights: Array) -> Array:
        return ndtr(-z)

    def overspend(self, z: Array, weights: Array, budget: Array) -> Array:
        # Whole ones are counted apart: between distant trials, 1 - tiny + tiny would round to 1.
        return ((z < 0).sum(axis=-1) - budget) + (np.where(z < 0, -1, 1) * ndtr(-abs(z))).sum(axis=-1)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -ndtri(np.clip(cost, 0, 1))

    def budget(self, weights: Array, alpha: float) -> float:
        return tails.irwin_hall_quantile(weights.shape[-1], alpha)

    def null_distribution(self, total: Array, weights: Array) -> Array:
        return total ** len(weights) / math.factorial(len(weights))

    def null_density(self, total: Array, weights: Array) -> Array:
        return total ** (len(weights) - 1) / math.factorial(len(weights) - 1)


class Tippett(OrderMethod):
    name = "tippett"
    label = "Tippett's method"
    short_label = "Tippett"
    label_in_sentence = "Tippett's method"
    colours = ("#5b3f9e", "#b39df0")
    dash = (2, 7)

    def shown_by_default(self, n: int) -> bool:
        return False

    def deciding(self, values: Array) -> Array:
        return values.max(axis=-1)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        n, best = z.shape[-1], self.deciding(z)
        near = np.log(-np.expm1(n * log_ndtr(np.minimum(best, 30))))
        return np.where(best > 30, math.log(n) + log_ndtr(-best), near)

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(ndtri_exp(math.log1p(-alpha) / weights.shape[-1]))

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        one = self.sufficient_z(weights, alpha)
        return np.where((others >= one).any(axis=-1), -np.inf, one)

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        return 1 - ndtr(self.sufficient_z(weights, alpha) - means).prod(axis=-1)


class TwoOfN(OrderMethod):
    """Any two trials must be convincing. n counts every trial that was run, failures included."""

    name = "2-of-n"
    label = "2-of-n rule"
    short_label = "2-of-n"
    label_in_sentence = "the 2-of-n rule"
    colours = ("#007c80", "#5fd4d8")
    dash = (1.5, 3, 8, 3)
    fewest_trials = 2

    def title(self, n: int, alpha: float) -> str:
        return f"2-of-{n} rule" if n > 2 else self.label

    def short_title(self, n: int, alpha: float) -> str:
        return f"2-of-{n}" if n > 2 else self.short_label

    def in_sentence(self, n: int, alpha: float) -> str:
        return f"the 2-of-{n} rule" if n > 2 else self.label_in_sentence

    def shown_by_default(self, n: int) -> bool:
        return False

    def deciding(self, values: Array) -> Array:
        if values.shape[-1] < 2:
            return np.full(values.shape[:-1], -np.inf)
        return np.partition(values, -2, axis=-1)[..., -2]

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        n, second = max(2, z.shape[-1]), self.deciding(z)
        near = np.log(betainc(2, n - 1, ndtr(-np.minimum(second, 20))))
        return np.where(second > 20, math.log(math.comb(n, 2)) + 2 * log_ndtr(-second), near)

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        n = weights.shape[-1]
        return float(-ndtri(betaincinv(2, n - 1, alpha))) if n > 1 else math.inf

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        each = self.sufficient_z(weights, alpha)
        convincing = (others >= each - ROUNDING_NOISE / 100).sum(axis=-1)
        return np.choose(np.minimum(convincing, 2), [np.inf, each, -np.inf])

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        none, one, more = 1.0, 0.0, np.zeros(means.shape[:-1])
        for chance in np.moveaxis(ndtr(means - self.sufficient_z(weights, alpha)), -1, 0):
            none, one, more = none * (1 - chance), one * (1 - chance) + none * chance, more + one * chance
        return more

    def expected_trials(self, mean: float, n: int, alpha: float) -> float:
        """The average number of trials, if they are run until two have succeeded or no longer can."""
        chance = float(ndtr(mean - self.sufficient_z(np.ones(n), alpha)))
        after_none = sum((1 - chance) ** done for done in range(n - 1))
        after_one = sum(done * chance * (1 - chance) ** (done - 1) for done in range(1, n))
        return after_none + after_one
