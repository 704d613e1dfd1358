"""What one more trial must show, and how large it must be."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from . import checks
from .analysis import Analysis, analyze, under_method, workings
from .checks import Array
from .display import Displayed
from .levels import TWO_TRIALS
from .meta import pool
from .methods import method_named, refuse_weights
from .roots import first_crossing
from .trials import Trials, benefit_sign, effects_of, shown, trial_index

_LOG_SIZES = np.linspace(math.log(1e-4), math.log(1e6), 93)


@dataclass(frozen=True, repr=False)
class Plan(Displayed):
    """One more trial under one method.

    Attributes
    ----------
    required_pvalue
        The largest one-sided p-value that it may have: 0 if none will do, 1 if any will.
    chance
        Its chance of getting there at the planned size.
    size, se
        The size, as a multiple of the reference trial's, from which it has the wanted power, and
        the matching standard error. ``size`` is inf if none is enough and 0 if any is; ``se`` is
        None in those cases and for trials without estimates.
    effect
        The true effect assumed, as a ratio for ratio data; None for trials without estimates.
    expected_z
        The z-score that this effect gives on average in a trial of the reference size.
    reference
        The position of the trial that sizes are multiples of.
    """

    method: str
    required_pvalue: float
    chance: float
    size: float
    se: float | None
    effect: float | None
    expected_z: float
    reference: int
    title: str = ""


def reference_trial(trials: Trials, reference: int | str | None) -> int:
    if reference is not None:
        return trial_index(trials, reference, "reference")
    return 0 if trials.se is None else int(trials.se.argmin())


def _needed_z(analysis: Analysis, reference: int, sizes: Array) -> Array:
    old = workings(analysis).weights
    new = old[reference] * (sizes if analysis.weights == "precision" else np.ones_like(sizes))
    weights = np.concatenate([np.broadcast_to(old, (*sizes.shape, len(old))), new[..., None]], axis=-1)
    needed = workings(analysis).method.needed_z(analysis.z, weights, analysis.alpha)
    return np.broadcast_to(needed, sizes.shape)


def chance_by_size(analysis: Analysis, reference: int, expected_z: float, sizes: Array) -> Array:
    return ndtr(expected_z * np.sqrt(sizes) - _needed_z(analysis, reference, sizes))


def largest_pvalue(z: Array) -> Array:
    # One float lower from 0.5 up: a needed z of 0 excludes 0.5 itself, and near 1 floats are too coarse
    # to round up. Exactly 1 is kept for "any result will do".
    return np.where((z <= 0) & np.isfinite(z), np.nextafter(ndtr(-z), 0), ndtr(-z))


def required_pvalue(
    trials: Trials,
    method: str = "harmonic",
    alpha: float | str = TWO_TRIALS,
    *,
    weights: str | ArrayLike = "equal",
) -> float:
    """The largest one-sided p-value that one more trial may have; 0 if none will do, 1 if any will.

    With weights, the new trial counts like the most precise one so far (the first, without standard
    errors). The level holds only for a number of trials fixed in advance.

    Examples
    --------
    After a first trial at p = 0.001 the second needs 0.042; after one at 0.1 nothing helps:

    >>> round(required_pvalue(Trials.from_pvalues([0.001])), 3), required_pvalue(Trials.from_pvalues([0.1]))
    (0.042, 0.0)
    """
    rule = method_named(method)
    refuse_weights(rule, not (isinstance(weights, str) and weights == "equal"))
    # The trials so far need not be enough for the method by themselves.
    return plan_next_trial(under_method(analyze(trials, weights=weights, alpha=alpha), rule)).required_pvalue


def _assumed_effect(analysis: Analysis, reference: int, effect: float | None) -> float:
    """The expected z of a trial as large as the reference."""
    trials = workings(analysis).tested
    if effect is None and trials.se is None:
        return float(trials.z.mean())
    estimate, se = effects_of(trials, "Planning for a given effect", "effect")
    if effect is None:
        assumed = pool(estimate, se**2)[0]
    elif trials.is_ratio:
        assumed = math.log(checks.number("effect", effect, 0))
    else:
        assumed = checks.number("effect", effect)
    return float(benefit_sign(trials.benefit) * assumed / se[reference])


def _size_for(analysis: Analysis, reference: int, expected: float, power: float) -> float:
    if analysis.weights != "precision" or expected <= 0:
        shortfall = float(_needed_z(analysis, reference, np.ones(()))) + ndtri(power)
        if shortfall == -math.inf and analysis.weights != "precision":
            return 0.0
        return float((max(shortfall, 0) / expected) ** 2) if expected > 0 else math.inf

    # The size is also the trial's weight, so the target moves with it.
    def surplus(log_size: Array) -> Array:
        size = np.exp(log_size)
        return expected * np.sqrt(size) - _needed_z(analysis, reference, size) - ndtri(power)

    short = np.flatnonzero(surplus(_LOG_SIZES) < 0)
    if len(short) == 0:
        return 0.0
    if short[-1] == len(_LOG_SIZES) - 1:
        return math.inf
    return math.exp(first_crossing(surplus, _LOG_SIZES[short[-1]], _LOG_SIZES[short[-1] + 1])[0])


def plan_next_trial(
    analysis: Analysis,
    *,
    power: float = 0.8,
    effect: float | None = None,
    shrinkage: float = 0.0,
    relative_size: float = 1.0,
    reference: int | str | None = None,
) -> Plan:
    """Plan one more trial under the method, weights and level of ``analysis``.

    Parameters
    ----------
    power
        The wanted chance of overall success.
    effect
        The true effect to assume, as a ratio for ratio data. The default is the fixed-effect
        estimate or, for p-values alone, the mean z-score of trials taken to be equally large.
    shrinkage
        The fraction by which to shrink that effect towards none (on the log scale for ratios).
    relative_size
        The planned size, as a multiple of the reference trial's.
    reference
        That trial's name or position; by default the most precise one. With weights given as
        numbers, the new trial takes its weight.

    Examples
    --------
    After one trial at p = 0.01, a second needs to be 1.48 times as large for 80% power:

    >>> round(plan_next_trial(analyze(Trials.from_pvalues([0.01]))).size, 2)
    1.48
    """
    if not isinstance(analysis, Analysis):
        raise checks.InputError(f"analysis is a {type(analysis).__name__}; pass the result of analyze.")
    trials = workings(analysis).tested
    index = reference_trial(trials, reference)
    planned = checks.number("relative_size", relative_size, 0)
    kept = 1 - checks.number("shrinkage", shrinkage, 0, 1, closed=True)
    expected = kept * _assumed_effect(analysis, index, effect)
    needed = _needed_z(analysis, index, np.array(planned))
    size = _size_for(analysis, index, expected, checks.number("power", power, 0, 1))
    se = assumed = None
    if trials.se is not None:
        assumed = float(shown(trials, benefit_sign(trials.benefit) * expected * trials.se[index]))
        se = float(trials.se[index] / math.sqrt(size)) if 0 < size < math.inf else None
    chance = float(chance_by_size(analysis, index, expected, np.array(planned)))
    return Plan(
        analysis.method,
        float(largest_pvalue(needed)),
        chance,
        size,
        se,
        assumed,
        expected,
        index,
        workings(analysis).method.title(len(trials) + 1, analysis.alpha),
    )
