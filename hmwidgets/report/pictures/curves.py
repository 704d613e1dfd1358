"""Each method's account of the effect: its p-value function and its interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from ...core.analysis import Analysis, Interval, under_method, workings
from ...core.checks import Array
from ...core.harmonic import LOG_2
from ...core.meta import MODELS, meta_analysis
from ...core.methods import HARMONIC, METHODS
from ...core.trials import Trials, normal_quantile, shown
from ..summaries import intervals_table, meta_label
from ..tables import Table
from ..words import numbers, sentences
from ..words.sentences import method_label

DIRECTION_FREE = "direction-free"
DEFAULT_CURVES = (HARMONIC.name, "fixed", "dersimonian-laird")


@dataclass(frozen=True)
class Curve:
    """One method's account of the effect. ``log_pvalue`` takes null values on the axis's scale."""

    name: str
    label: str
    intervals: tuple[Interval, ...]
    log_pvalue: Callable[[Array], Array]
    has_gap: bool = False

    @property
    def short_label(self) -> str:
        """Without the statistics that a meta-analysis adds to its name."""
        return MODELS.get(self.name, self.label)


def curve_labels(analysis: Analysis | None = None) -> dict[str, str]:
    """Every curve on offer. A method that shares another's p-values has none of its own."""
    titles = sentences.method_titles(*(len(analysis.trials), analysis.alpha) if analysis else ())
    methods = {name: title for name, title in titles.items() if METHODS[name].curve is METHODS[name]}
    return {**methods, DIRECTION_FREE: "Harmonic, direction-free", **MODELS}


def default_null(analysis: Analysis) -> float:
    return float(analysis.trials.is_ratio) if analysis.margin is None else analysis.margin


def own_curve(analysis: Analysis) -> str:
    return workings(analysis).method.curve.name


def default_curves(analysis: Analysis) -> tuple[str, ...]:
    return tuple(name for name in curve_labels() if name in (*DEFAULT_CURVES, own_curve(analysis)))


def on_axis(trials: Trials, values: Sequence[float] | Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(values) if trials.is_ratio else np.array(values, dtype=float)


def _meta_curve(analysis: Analysis, model: str, alternative: str) -> Curve:
    trials = analysis.trials
    result = meta_analysis(trials, model=model, level=analysis.level)
    mean = float(on_axis(trials, [result.estimate])[0])
    margin = result.se * normal_quantile(
        analysis.level if alternative == "two-sided" else 2 * analysis.level - 1
    )
    limits = [
        -np.inf if alternative == "less" else mean - margin,
        np.inf if alternative == "greater" else mean + margin,
    ]
    low, high = shown(trials, np.array(limits)).tolist()
    found = Interval(low, high, analysis.level, result.estimate)
    return Curve(
        model, meta_label(result), (found,), lambda mu: LOG_2 + log_ndtr(-abs(mu - mean) / result.se)
    )


def curve_of(analysis: Analysis, name: str, alternative: str = "two-sided") -> Curve:
    if name in MODELS:
        return _meta_curve(analysis, name, alternative)
    if name == DIRECTION_FREE:
        harmonic = under_method(analysis, HARMONIC)
        return Curve(
            name,
            curve_labels()[name],
            harmonic.confidence_set(),
            lambda mu: workings(harmonic).log_pvalue_at(mu, "none"),
        )
    rival = under_method(analysis, METHODS[name])
    return Curve(
        name,
        method_label(workings(rival).outcome().title, rival.weights != analysis.weights),
        (rival.confidence_interval(alternative=alternative),),
        lambda mu: workings(rival).log_pvalue_at(mu, "two-sided"),
        METHODS[name].needs_agreement,
    )


def ceiling(trials: Trials) -> float:
    """The largest two-sided harmonic p-value."""
    return 0.5 ** (len(trials) - 1)


def pvalue_text(analysis: Analysis, curve: Curve, null: float) -> str:
    log_p = float(curve.log_pvalue(on_axis(analysis.trials, [null]))[0])
    if math.isnan(log_p):
        return numbers.more_than(ceiling(analysis.trials))
    return numbers.against(log_p, math.log1p(-analysis.level))[0]


def curves_table(analysis: Analysis, curves: Sequence[Curve], null: float) -> Table:
    rows = [(curve.label, curve.intervals, pvalue_text(analysis, curve, null)) for curve in curves]
    return intervals_table(analysis.trials, rows, null)
