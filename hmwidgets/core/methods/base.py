"""What a way of combining trials must provide, and what other code may ask of it.

Arrays run over trials along their last axis, and a positive z means benefit.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import chances
from ..checks import Array, InputError, choice
from ..harmonic import LOG_2
from ..roots import first_crossing
from ..special import ndtr

# Converting p to z and back moves its last digits; that must not fail two trials at exactly 0.025.
ROUNDING_NOISE = 1e-12
SIDES = ("two-sided", "greater", "less")


@dataclass(frozen=True)
class Limits:
    """Confidence limits that each miss with probability ``tail``, and the median estimate if there is one."""

    low: float
    high: float
    tail: float
    median: float | None = None


class Method(ABC):
    name: str  # in the interface, links and saved files
    label: str  # in a table or menu: "Harmonic mean test"
    short_label = ""  # beside its curve: "Harmonic"
    label_in_sentence = ""  # "the harmonic mean test"
    colours: tuple[str, str]  # on a light page and on a dark one
    dash: tuple[float, ...] = ()
    line_width = 2.0
    takes_weights = False
    most_weighted_trials = math.inf
    fewest_trials = 1
    stops_early = False  # it is a StoppingMethod that holds its level
    needs_agreement = False  # a trial against benefit rules success out, and leaves only an inequality
    has_direction_free_test = False
    has_budget = False  # it is a StoppingMethod, whose costs can be drawn as shares of a limit
    is_users_own = False  # it came from register_method

    def title(self, n: int, alpha: float) -> str:
        """Its label with ``n`` trials, which differs where the usual one would mislead."""
        return self.label

    def short_title(self, n: int, alpha: float) -> str:
        """A name that is short enough to label the method's curve in a picture."""
        return self.short_label or self.label

    def in_sentence(self, n: int, alpha: float) -> str:
        """Its name within a sentence, with any article."""
        return self.label_in_sentence or f"the {self.label}"

    def formal_name(self, n: int, alpha: float) -> str:
        """The name that a paper's methods section would use."""
        return self.in_sentence(n, alpha)

    def check_count(self, n: int) -> None:
        if n < self.fewest_trials:
            raise InputError(
                f"The {self.label} needs at least {self.fewest_trials} trials; there is {n}.", "method"
            )

    @property
    def curve(self) -> Method:
        """The method whose p-values these are: itself, unless it differs from another only in threshold."""
        return self

    def shown_by_default(self, n: int) -> bool:
        return True

    @abstractmethod
    def log_pvalue(self, z: Array, weights: Array) -> Array:
        """The one-sided combined p-value, or NaN where only an inequality is known."""

    @abstractmethod
    def statistic(self, z: Array, weights: Array) -> Array:
        """The number that the p-value is a function of."""

    @abstractmethod
    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        """The rejection boundary: the smallest z with which the last trial succeeds beside the others.

        ``weights`` ends with that trial's own. +inf means that no result will do, -inf that any will.
        """

    @abstractmethod
    def sufficient_z(self, weights: Array, alpha: float) -> float:
        """The smallest z that succeeds if every trial has it."""

    @abstractmethod
    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        """The chance of success if each z is N(mean, 1). Only the second trial may differ from the rest."""

    @abstractmethod
    def crossings(self, estimate: Array, se: Array, weights: Array, levels: tuple[float, ...]) -> Array:
        """The null values at which the one-sided p-value function takes each level. Higher is benefit."""

    def limits(self, estimate: Array, se: Array, weights: Array, tail: float, benefit_sign: int) -> Limits:
        found = self.crossings(benefit_sign * estimate, se, weights, (tail, 0.5, 1 - tail))
        low, median, high = sorted((benefit_sign * found).tolist())
        return Limits(low, high, tail, median)

    def log_pvalue_for(self, alternative: str, z: Array, weights: Array, benefit_sign: int) -> Array:
        """The p-value against an alternative, where a positive z means a higher value."""
        choice("alternative", alternative, SIDES)
        # Most methods are not symmetric. One function, in the direction of benefit, gives both tails.
        toward = self.log_pvalue(benefit_sign * z, weights)
        away = np.log(np.maximum(-np.expm1(toward), np.finfo(float).eps))
        if alternative == "two-sided":
            return LOG_2 + np.minimum(toward, away)
        return toward if (alternative == "greater") == (benefit_sign > 0) else away

    def direction_suffices(self, n: int, alpha: float) -> bool:
        """Whether so many trials succeed by merely agreeing in direction, at a level below ``alpha``."""
        return False

    def passing_pvalue(self, alpha: float) -> float | None:
        """The p-value at which every trial passes, for a method that is tuned to that and not to alpha."""
        return None

    def log_threshold(self, weights: Array, alpha: float) -> Array | float:
        """What the log p-value is compared with."""
        return math.log(alpha)

    def type_one_error(self, weights: Array, alpha: float) -> float:
        return alpha

    def simulated_level(self, n: int, alpha: float) -> tuple[float, float] | None:
        """A level and the share of false positives at it, if a simulation shows that the two differ.

        The level is ``alpha``, or a larger one where that is too small to simulate. None also for a method
        whose level is known exactly.
        """
        return None

    def reported_log_pvalue(self, z: Array, weights: Array, alpha: float) -> Array:
        """The log p-value as it is reported, which never contradicts the verdict.

        NaN also where a tied trial leaves a p-value within the threshold that brings no success.
        """
        log_p = self.log_pvalue(z, weights)
        is_within = log_p <= self.log_threshold(weights, alpha) + ROUNDING_NOISE
        return np.where(is_within != self.succeeds(z, weights, alpha, log_p), np.nan, log_p)

    def succeeds(self, z: Array, weights: Array, alpha: float, log_p: Array | None = None) -> Array:
        log_p = self.log_pvalue(z, weights) if log_p is None else log_p
        return np.asarray(log_p <= self.log_threshold(weights, alpha) + ROUNDING_NOISE)

    def usable(self, weights: Array) -> Array:
        """The weights for a side-by-side comparison, which must say where they were not used."""
        return weights if self.takes_weights else np.ones_like(weights)

    def _common_crossings(
        self, estimate: Array, se: Array, weights: Array, levels: tuple[float, ...]
    ) -> Array:
        """For each level, the null value at which each trial has the z that would do if all had it."""
        common_z = np.array([self.sufficient_z(weights, level) for level in levels])
        return estimate - common_z[:, None] * se


class OrderMethod(Method):
    """One trial decides, picked by its rank."""

    @abstractmethod
    def deciding(self, values: Array) -> Array:
        """The value of the one trial that decides, where higher is more convincing."""

    def statistic(self, z: Array, weights: Array) -> Array:
        return ndtr(-self.deciding(z))

    def crossings(self, estimate: Array, se: Array, weights: Array, levels: tuple[float, ...]) -> Array:
        return self.deciding(self._common_crossings(estimate, se, weights, levels))


class AdditiveMethod(Method):
    """Succeeds when the trials' costs, which fall as z rises, add up to no more than a budget."""

    @abstractmethod
    def cost(self, z: Array, weights: Array) -> Array: ...

    @abstractmethod
    def z_at_cost(self, cost: Array, weight: Array) -> Array: ...

    @abstractmethod
    def budget(self, weights: Array, alpha: float) -> Array | float: ...

    def statistic(self, z: Array, weights: Array) -> Array:
        return self.cost(z, weights).sum(axis=-1)

    def overspend(self, z: Array, weights: Array, budget: Array) -> Array:
        return self.cost(z, weights).sum(axis=-1) - budget

    def needed_z(self, others: Array, weights: Array, alpha: float) -> Array:
        with np.errstate(invalid="ignore"):
            left = self.budget(weights, alpha) - self.cost(others, weights[..., :-1]).sum(axis=-1)
        return self.z_at_cost(np.asarray(left), weights[..., -1])

    def sufficient_z(self, weights: Array, alpha: float) -> float:
        return float(self.z_at_cost(np.asarray(self.budget(weights, alpha) / len(weights)), weights[0]))

    def power(self, means: Array, weights: Array, alpha: float) -> Array:
        if len(weights) == 2:
            return chances.by_quadrature(self.needed_z, means, weights, alpha)
        return chances.by_convolution(self.z_at_cost, float(self.budget(weights, alpha)), means, weights)

    def crossings(self, estimate: Array, se: Array, weights: Array, levels: tuple[float, ...]) -> Array:
        # Below all of these candidates every trial beats the common z, above them none does.
        candidates = self._common_crossings(estimate, se, weights, levels)
        budgets = np.array([[self.budget(weights, level)] for level in levels])

        def overspend(null: Array) -> Array:
            return self.overspend((estimate - null[..., None]) / se, weights, budgets)

        return first_crossing(overspend, candidates.min(axis=1), candidates.max(axis=1))


class StoppingMethod(AdditiveMethod):
    """A method that can be run in stages: its costs are positive, so a budget once spent stays spent."""

    stops_early = has_budget = True

    def largest_budget(self, weights: Array) -> float:
        return math.inf

    @abstractmethod
    def null_distribution(self, total: Array, weights: Array) -> Array:
        """The chance that the costs of these trials add up to at most ``total``, if none has an effect."""

    @abstractmethod
    def null_density(self, total: Array, weights: Array) -> Array: ...
