"""The ways to combine trials. Plots, tables and power loop over ``METHODS``, so a new one goes only here.

Arrays run over trials along their last axis, and a positive z means benefit.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.special import gammainccinv, gammaincinv, log_ndtr, ndtr, ndtri, ndtri_exp

from . import harmonic, tails
from .checks import Array, InputError, choice

# Converting p to z and back moves its last digits; that must not fail two trials at exactly 0.025.
ROUNDING_NOISE = 1e-12


class Method(ABC):
    name: str
    label: str
    colours: tuple[str, str]  # on a light page and on a dark one
    dash: tuple[float, ...] = ()
    takes_weights = False
    in_paper = True

    @abstractmethod
    def log_pvalue(self, z: Array, weights: Array) -> Array:
        """The one-sided combined p-value, or NaN where only an inequality is known."""

    @abstractmethod
    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        """The rejection boundary: the smallest z with which the last trial succeeds beside the others.

        ``weights`` ends with that trial's own. +inf means that no result will do, -inf that any will.
        """

    @abstractmethod
    def sufficient_z(self, weights: Array, alpha: float) -> float:
        """The smallest z that succeeds if every trial has it."""

    def deciding(self, values: Array) -> Array:
        """For a rule that one trial decides: that trial's value, where higher is more convincing."""
        raise NotImplementedError

    def log_threshold(self, weights: Array, alpha: float) -> Array | float:
        """What the log p-value is compared with."""
        return math.log(alpha)

    def type_one_error(self, weights: Array, alpha: float) -> float:
        return alpha

    def succeeds(self, z: Array, weights: Array, alpha: float, log_p: Array | None = None) -> Array:
        log_p = self.log_pvalue(z, weights) if log_p is None else log_p
        return np.asarray(log_p <= self.log_threshold(weights, alpha) + ROUNDING_NOISE)

    def exact_power(self, means: Array, weights: Array, alpha: float) -> Array | None:
        """The chance of success if each z is N(mean, 1), where a formula gives it."""
        return None

    def usable(self, weights: Array) -> Array:
        """The weights for a side-by-side comparison, which must say where they were not used."""
        return weights if self.takes_weights else np.ones_like(weights)

    def refuse_weights(self, weighted: bool) -> None:
        if weighted and not self.takes_weights:
            takers = ", ".join(method.name for method in METHODS.values() if method.takes_weights)
            raise InputError(
                f"{self.label} takes no weights. Use equal weights, or a method that takes them ({takers}).",
                "weights",
            )


class AdditiveMethod(Method):
    """Succeeds when the trials' costs, which fall as z rises, add up to no more than a budget."""

    @abstractmethod
    def cost(self, z: Array, weights: Array) -> Array: ...

    @abstractmethod
    def z_at_cost(self, cost: Array, weight: Array) -> Array: ...

    @abstractmethod
    def budget(self, weights: Array, alpha: float) -> Array | float: ...

    def overspend(self, z: Array, weights: Array, budget: Array) -> Array:
        return self.cost(z, weights).sum(axis=-1) - budget

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        with np.errstate(invalid="ignore"):
            left = self.budget(weights, alpha) - self.cost(others, weights[..., :-1]).sum(axis=-1)
        return self.z_at_cost(np.asarray(left), weights[..., -1])

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(self.z_at_cost(np.asarray(self.budget(weights, alpha) / len(weights)), weights[0]))


class Harmonic(AdditiveMethod):
    name, label, colours = "harmonic", "Harmonic mean test", ("#0072b2", "#56b4e9")
    takes_weights = True

    def root(self, weights: Array, alpha: float) -> Array | float:
        return harmonic.critical_root(weights.shape[-1], alpha)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return harmonic.log_tail(z, harmonic.statistic(z, weights), "greater")[0]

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

    def exact_power(self, means: Array, weights: Array, alpha: float) -> Array | None:
        return ndtr(means).prod(axis=-1) if self.root(weights, alpha) == 0 else None


class Liberal(Harmonic):
    name, label, colours = "liberal", "Liberal harmonic test", ("#3f9fd6", "#a9d8f5")
    dash = (2, 4)

    def root(self, weights: Array, alpha: float) -> Array:
        return harmonic.liberal_root(weights, alpha)

    def log_threshold(self, weights: Array, alpha: float) -> Array:
        return log_ndtr(-self.root(weights, alpha)) - (weights.shape[-1] - 1) * harmonic.LOG_2


class TwoTrials(Method):
    name, label, colours = "two-trials", "Two-trials rule", ("#5f6670", "#b4bac2")
    dash = (14, 3)

    def deciding(self, values: Array) -> Array:
        return values.min(axis=-1)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return z.shape[-1] * log_ndtr(-self.deciding(z))

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(-ndtri_exp(math.log(alpha) / weights.shape[-1]))

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        each = self.sufficient_z(weights, alpha)
        return np.where((others >= each - ROUNDING_NOISE / 100).all(axis=-1), each, np.inf)

    def exact_power(self, means: Array, weights: Array, alpha: float) -> Array:
        return ndtr(means - self.sufficient_z(weights, alpha)).prod(axis=-1)


class Fisher(AdditiveMethod):
    name, label, colours = "fisher", "Fisher's method", ("#d55e00", "#f58a3c")
    dash = (7, 4)

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return tails.log_gamma_upper(z.shape[-1], -log_ndtr(-z).sum(axis=-1))

    def cost(self, z: Array, weights: Array) -> Array:
        return log_ndtr(-z)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -ndtri_exp(np.minimum(cost, 0))

    def budget(self, weights: Array, alpha: float) -> float:
        return float(-gammainccinv(weights.shape[-1], alpha))


class Stouffer(AdditiveMethod):
    name, label, colours = "stouffer", "Stouffer's method", ("#009e73", "#2fc79c")
    dash = (10, 3, 2, 3)
    takes_weights = True

    def _pooled(self, z: Array, weights: Array) -> Array:
        return (np.sqrt(weights) * z).sum(axis=-1) / np.sqrt(weights.sum(axis=-1))

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        return log_ndtr(-self._pooled(z, weights))

    def cost(self, z: Array, weights: Array) -> Array:
        return -np.sqrt(weights) * z

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return -cost / np.sqrt(weight)

    def budget(self, weights: Array, alpha: float) -> Array:
        return ndtri(alpha) * np.sqrt(weights.sum(axis=-1))

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(-self.budget(weights, alpha) / np.sqrt(weights).sum())

    def exact_power(self, means: Array, weights: Array, alpha: float) -> Array:
        return ndtr(self._pooled(means, weights) + ndtri(alpha))


class Pearson(AdditiveMethod):
    name, label, colours = "pearson", "Pearson's method", ("#882255", "#f08fb4")
    dash = (4, 3)
    in_paper = False

    def log_pvalue(self, z: Array, weights: Array) -> Array:
        # Far out, -log(1 - p) equals p, whose logarithm does not underflow.
        log_costs = np.where(z > 30, log_ndtr(-z), np.log(-log_ndtr(np.minimum(z, 30))))
        return tails.log_gamma_lower(z.shape[-1], tails.log_sum(log_costs))

    def cost(self, z: Array, weights: Array) -> Array:
        return -log_ndtr(z)

    def z_at_cost(self, cost: Array, weight: Array) -> Array:
        return ndtri_exp(-np.maximum(cost, 0))

    def budget(self, weights: Array, alpha: float) -> float:
        return float(gammaincinv(weights.shape[-1], alpha))


class Edgington(AdditiveMethod):
    name, label, colours = "edgington", "Edgington's method", ("#b07d00", "#f0c93b")
    dash = (10, 3, 2, 3, 2, 3)
    in_paper = False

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


class Tippett(Method):
    name, label, colours = "tippett", "Tippett's method", ("#5b3f9e", "#b39df0")
    dash = (2, 7)
    in_paper = False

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

    def exact_power(self, means: Array, weights: Array, alpha: float) -> Array:
        return 1 - ndtr(self.sufficient_z(weights, alpha) - means).prod(axis=-1)


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Harmonic(),
        Liberal(),
        TwoTrials(),
        Fisher(),
        Stouffer(),
        Pearson(),
        Edgington(),
        Tippett(),
    )
}


def paper_methods(n: int, chosen: str = "harmonic") -> tuple[str, ...]:
    """What is shown by default. Beyond two trials the liberal version is in fact stricter: it is left out."""
    usual = [name for name, method in METHODS.items() if method.in_paper and (n == 2 or name != "liberal")]
    return tuple(name for name in METHODS if name in usual or name == chosen)


def method_named(name: str) -> Method:
    return METHODS[choice("method", name, METHODS)]
