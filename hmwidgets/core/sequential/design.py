"""A programme that may stop early for success or futility, and still holds its level."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..analysis import Analysis, Interval, analyze, workings
from ..checks import Array, InputError
from ..display import Displayed, exports, outputs
from ..doubts import Doubt
from ..levels import TWO_TRIALS, significance_level
from ..methods import ROUNDING_NOISE, method_named, refuse_weights, stopping_methods
from ..power import expected_z
from ..small_samples import is_offered
from ..special import ndtr
from ..trials import Trials, first_trials
from .performance import performance
from .spending import Schedule

MAX_LOOKS, MAX_STAGED_TRIALS = 3, 6
NOT_PRESPECIFIED = Doubt(
    "method",
    "There is no result for these trials until you confirm that this design, and their order in the table, "
    "were fixed before the first result was known. Chosen afterwards, either one breaks the level.",
    cause="not-prespecified",
)


@dataclass(frozen=True, repr=False)
class Stage(Displayed):
    """Where a programme stands under its ``design``, after the trials of ``analysis``.

    Attributes
    ----------
    status
        ``"success"``, ``"continue"``, ``"futile"`` (before the last trial) or ``"failure"``.
    trials
        How many trials count. Any that were run after the design had stopped do not.
    pvalue
        After a success, the one-sided p-value adjusted for the looks; otherwise None.
    required_pvalue
        While it continues, the largest p-value with which the next trial brings success; 0 if that
        trial alone cannot. Otherwise None.
    futility_pvalue
        While it continues, the p-value from which the next trial ends it without success.
    interval
        After a success with estimates, the confidence interval from the trials that count, at the level
        1 − 2 × that look's nominal level; otherwise None.
    prespecified
        Whether the design and the order are known to have been fixed in advance. If not, it has a doubt.
    """

    status: str
    trials: int
    pvalue: float | None
    required_pvalue: float | None
    futility_pvalue: float | None
    design: SequentialDesign
    analysis: Analysis
    prespecified: bool = True

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The method is the design's, so the analysis's own doubt about it does not apply."""
        found = [doubt for doubt in self.analysis.doubts if doubt.kind not in ("method", "approximation")]
        return *found, *self._approximation(), *([NOT_PRESPECIFIED] if not self.prespecified else [])

    def _approximation(self) -> list[Doubt]:
        analysis = self.analysis
        if self.status != "success" or "approximation" in analysis.accept:
            return []
        steps = workings(analysis)
        for rival in steps.rivals:
            other = stage_of(self.design, analyze(Trials(names=steps.trials.names, z=steps.as_tested(rival))))
            if other.status != "success":
                message = f"With the {rival.name} in each trial, the programme's status is {other.status!r}."
                return [Doubt("approximation", message, (), "stage", (rival.name, other.status))]
        return []

    @property
    def interval(self) -> Interval | None:
        design, analysis = self.design, self.analysis
        if self.status != "success" or analysis.trials.se is None:
            return None
        counted = first_trials(analysis.trials, self.trials)
        weights = design.weights[: self.trials] if len(set(design.weights)) > 1 else "equal"
        use = analysis.use if is_offered(counted) else "estimates"
        tail = max(design.nominal_levels[design.looks.index(self.trials)], 1e-16)
        return analyze(counted, design.method, weights, use=use).confidence_interval(1 - 2 * tail)


@dataclass(frozen=True, repr=False)
class SequentialDesign(Displayed):
    """The result of ``sequential_design``.

    It keeps the ``method``, ``looks``, ``spent``, ``alpha`` and ``weights``.

    Attributes
    ----------
    budgets
        For each look, the largest total cost that succeeds. A total that reaches the last one is futile.
    """

    method: str
    looks: tuple[int, ...]
    spent: tuple[float, ...]
    alpha: float
    weights: tuple[float, ...]
    budgets: tuple[float, ...]

    @property
    def nominal_levels(self) -> tuple[float, ...]:
        """For each look, what the ordinary combined p-value is compared with."""
        rule, weights = stopping_methods()[self.method], np.array(self.weights)
        pairs = zip(self.looks, self.budgets, strict=True)
        return tuple(float(rule.null_distribution(np.array(budget), weights[:n])) for n, budget in pairs)

    @property
    def partial_error(self) -> float:
        """The largest chance of success if one trial before the first look has no effect.

        It is 1 if the first of several looks comes after one trial: that trial can succeed alone.
        """
        if self.looks[0] == 1 < len(self.looks):
            return 1.0
        lightest = np.array([min(self.weights[: self.looks[0]])])
        return float(stopping_methods()[self.method].null_distribution(np.array(self.budgets[-1]), lightest))

    @property
    def protocol(self) -> str:
        """A paragraph that specifies the design in a protocol."""
        return outputs().in_words(self)

    def power(self, trial_power: ArrayLike) -> Any:
        """The chance of success if each trial has the power ``trial_power`` at one-sided 0.025."""
        return self._performance(trial_power, 0)

    def expected_trials(self, trial_power: ArrayLike) -> Any:
        """How many trials are run on average, one at a time. A ``trial_power`` of 0.025 means no effect."""
        return self._performance(trial_power, 1)

    def _performance(self, trial_power: ArrayLike, part: int) -> Any:
        powers = checks.probabilities("trial_power", trial_power)
        values = np.array([performance_at(self, power)[part] for power in powers.ravel().tolist()])
        return values.reshape(powers.shape) if powers.ndim else float(values[0])

    def assess(self, trials: Trials | Analysis) -> Stage:
        """The stage that the ``trials`` have reached, in their order. An analysis brings its margin."""
        analysis = trials if isinstance(trials, Analysis) else analyze(trials)
        if workings(analysis).widening:
            raise InputError(
                "A sequential design cannot allow for heterogeneity estimated later.", "heterogeneity"
            )
        if len(analysis.z) > self.looks[-1]:
            raise InputError(
                f"There are {len(analysis.z)} trials, but the design ends after {self.looks[-1]}.", "trials"
            )
        return stage_of(self, analysis)

    def report(
        self, path: str | os.PathLike[str] | None = None, *, trials: Trials | Analysis | None = None
    ) -> str:
        """The design as a self-contained HTML page, with the stage of any ``trials``.

        It is also written to ``path``, if one is given.
        """
        return exports().write_design_report(self, None if trials is None else self.assess(trials), path)


def schedule_of(design: SequentialDesign) -> Schedule:
    return Schedule(stopping_methods()[design.method], design.looks, np.array(design.weights))


@lru_cache(maxsize=64)
def performance_at(design: SequentialDesign, trial_power: float) -> tuple[float, float]:
    means = np.full(design.looks[-1], expected_z(trial_power))
    return performance(schedule_of(design), design.budgets, means)


def stage_of(design: SequentialDesign, analysis: Analysis) -> Stage:
    """The stage that the trials have reached, counting only as many as the design has room for."""
    if analysis.best_of is not None:
        raise InputError(
            "A sequential design counts every trial that is run, so none can be the best of several.",
            "best_of",
        )
    schedule, z = schedule_of(design), analysis.z[: design.looks[-1]]
    totals = np.cumsum(schedule.method.cost(z, schedule.weights[: len(z)])).tolist()
    stopped = Stage("futile", len(z), None, None, None, design, analysis)
    for done, total in enumerate(totals, 1):
        look = design.looks.index(done) if done in design.looks else None
        if look is not None and total <= design.budgets[look] * (1 + ROUNDING_NOISE):
            earlier = design.spent[look - 1] * design.alpha if look else 0.0
            pvalue = max(earlier + schedule.spent(design.budgets[:look], total), math.ulp(0))
            return replace(stopped, status="success", trials=done, pvalue=pvalue)
        if total >= design.budgets[-1]:
            return replace(stopped, status="failure" if done == design.looks[-1] else "futile", trials=done)

    def largest_pvalue(budget: float) -> float:
        return float(
            ndtr(-schedule.method.z_at_cost(np.array(budget - totals[-1]), schedule.weights[len(z)]))
        )

    completed = dict(zip(design.looks, design.budgets, strict=True)).get(len(z) + 1, 0.0)
    return replace(
        stopped,
        status="continue",
        required_pvalue=largest_pvalue(completed),
        futility_pvalue=largest_pvalue(design.budgets[-1]),
    )


def _rising(name: str, values: Any) -> Array:
    array = np.atleast_1d(checks.floats(name, values))
    if array.ndim > 1 or not 1 <= len(array) <= MAX_LOOKS or not (np.diff(array) > 0).all():
        raise InputError(
            f"{name} is {checks.brief(values)}; give one to {MAX_LOOKS} numbers, each above the last.", name
        )
    return array


def sequential_design(
    method: str = "harmonic",
    looks: Sequence[int] = (2, 3),
    spent: Sequence[float] = (0.72, 1),
    *,
    alpha: float | str = TWO_TRIALS,
    weights: ArrayLike | None = None,
) -> SequentialDesign:
    """A design that tests after several numbers of trials. Fix all of it before the first result is known.

    Parameters
    ----------
    method
        ``"harmonic"``, ``"pearson"`` or ``"edgington"``.
    looks
        The numbers of trials after which success is tested: up to three looks and six trials.
    spent
        The share of ``alpha`` spent up to each look. The last is 1.
    weights
        One number a trial, in their order; for the harmonic mean test only.

    Returns
    -------
    SequentialDesign
        Its ``assess`` says where a programme stands, and its ``power`` how likely success is.

    References
    ----------
    Held, L. (2024). Beyond the two-trials rule. Statistics in Medicine. doi:10.1002/sim.10055

    Examples
    --------
    Two trials at p = 0.024 fall short, and a third then needs p ≤ 0.058:

    >>> stage = sequential_design().assess(Trials.from_pvalues([0.024, 0.024]))
    >>> stage.status, round(stage.required_pvalue, 3)
    ('continue', 0.058)
    """
    rule = stopping_methods().get(method_named(method).name)
    if rule is None:
        raise InputError(
            f"method is {method!r}, which has no sequential design: it needs a fixed level and a point of "
            f"certain futility. Choose one of {', '.join(map(repr, stopping_methods()))}.",
            "method",
        )
    counts = tuple(checks.whole("looks", n, 1, MAX_STAGED_TRIALS) for n in _rising("looks", looks))
    shares, alpha = _rising("spent", spent), checks.number("alpha", significance_level(alpha), 1e-30, 0.5)
    if len(shares) != len(counts) or shares[0] < 1e-9 or shares[-1] != 1:
        raise InputError(
            f"spent is {checks.brief(spent)}; give one share above 0 for each of the {len(counts)} looks, "
            "and 1 for the last.",
            "spent",
        )
    refuse_weights(rule, weights is not None)
    names = checks.default_names(counts[-1])
    w = np.ones(len(names)) if weights is None else checks.per_trial("weights", weights, names, 1e-50, 1e50)
    if w.max() > 1e4 * w.min():
        raise InputError("weights differ by more than a factor of 10,000; give closer ones.", "weights")
    levels = [alpha * (share - before) for before, share in pairwise([0.0, *shares.tolist()])]
    budgets = Schedule(rule, counts, w).budgets(levels)
    return SequentialDesign(rule.name, counts, tuple(shares.tolist()), alpha, tuple(w.tolist()), budgets)
