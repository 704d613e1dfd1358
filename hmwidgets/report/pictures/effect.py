"""The p-value function above a forest plot, on one axis."""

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
from ...core.trials import Trials, effects_of, intervals_95, normal_quantile, shown
from ..summaries import intervals_table, meta_label
from ..tables import Table
from ..words import numbers, sentences
from ..words.sentences import method_label
from .scene import LOG_10, Axis, Scene, Text, linear_axis, log_axis, probability_axis, row_scene, rows_to_show

DIRECTION_FREE = "direction-free"
DEFAULT_CURVES = (HARMONIC.name, "fixed", "dersimonian-laird")
_POINTS = 120


@dataclass(frozen=True)
class Curve:
    """One method's account of the effect. ``log_pvalue`` takes null values on the axis's scale."""

    name: str
    label: str
    intervals: tuple[Interval, ...]
    log_pvalue: Callable[[Array], Array]
    has_gap: bool = False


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


def usual_span(analysis: Analysis) -> tuple[float, float]:
    """A stretch that holds no effect and the 99.9% interval, so that the usual levels move no axis."""
    estimate, se = effects_of(workings(analysis).tested, "This picture")
    wide = under_method(analysis, HARMONIC).confidence_interval(0.999)
    low, high = on_axis(analysis.trials, [wide.low, wide.high]).tolist()
    nulls = 0, workings(analysis).null
    low, high = min(low, *nulls, (estimate - 2 * se).max()), max(high, *nulls, (estimate + 2 * se).min())
    # One very imprecise trial must not squeeze the rest into a corner.
    reach = 0.7 * (high - low)
    return max(min(low, (estimate - 2 * se).min()), low - reach), min(
        max(high, (estimate + 2 * se).max()), high + reach
    )


def _effect_axis(analysis: Analysis, curves: Sequence[Curve], null: float) -> Axis:
    trials, (low, high) = analysis.trials, usual_span(analysis)
    limits = [limit for curve in curves for found in curve.intervals for limit in (found.low, found.high)]
    places = on_axis(trials, [null, *limits])
    places, step = places[np.isfinite(places)], (high - low) / 4
    margin = step / 8
    low -= step * max(0, math.ceil((low - places.min()) / step - 0.1))
    high += step * max(0, math.ceil((places.max() - high) / step - 0.1))
    label = sentences.measure_name(trials).capitalize()
    return (log_axis if trials.is_ratio else linear_axis)(float(low - margin), float(high + margin), label)


def _function_scene(analysis: Analysis, curves: Sequence[Curve], axis: Axis, log: bool) -> Scene:
    estimate, _ = effects_of(workings(analysis).tested, "This picture")
    first, last, cut = float(estimate.min()), float(estimate.max()), 1 - analysis.level
    top = ceiling(analysis.trials) if any(curve.has_gap for curve in curves) else 1.0
    if log:
        up = probability_axis(
            max(4, math.ceil(1 - math.log10(cut)), 2 - math.floor(1.6 * math.log10(top))),
            "Two-sided p",
            LOG_10 / 8,
        )
    else:
        up = linear_axis(0, min(1.03, 2.5 * max(top, 0.05, cut)), "Two-sided p")
    scene = Scene(Axis(axis.low, axis.high, "", axis.ticks), up, 230, 24)
    height: Callable[[Array], Array] = np.asarray if log else np.exp
    if any(curve.has_gap for curve in curves) and first < last:
        floor = float(height(np.log(top)))
        scene.draw("band", [first, first, last, last], [floor, up.high, up.high, floor])
        middle = min(
            max((first + last) / 2, 0.85 * axis.low + 0.15 * axis.high), 0.15 * axis.low + 0.85 * axis.high
        )
        scene.texts.append(Text(middle, up.high, f"harmonic p {numbers.more_than(top)}", "middle", -8))
    scene.horizontal("guide", float(height(np.log(cut))))
    for curve in reversed(curves):
        if curve.has_gap:
            closeness = np.linspace(0, 1, _POINTS // 2) ** 2
            mu = np.array([first + (axis.low - first) * closeness, last + (axis.high - last) * closeness])
        else:
            centres = [found.estimate for found in curve.intervals if found.estimate is not None]
            peaks = on_axis(analysis.trials, centres) if centres else estimate[:_POINTS]
            limits = on_axis(analysis.trials, [curve.intervals[0].low, curve.intervals[-1].high])
            near = np.linspace(max(limits[0], axis.low), min(limits[1], axis.high), 16)
            mu = np.sort(np.concatenate([np.linspace(axis.low, axis.high, _POINTS - 17), near, peaks]))
        scene.draw(curve.name, mu, height(curve.log_pvalue(mu)))
    return scene


def _forest_scene(analysis: Analysis, curves: Sequence[Curve], axis: Axis) -> Scene:
    trials = workings(analysis).tested
    rows = rows_to_show(trials.z)
    own = on_axis(trials, intervals_95(trials)[rows])
    scene = row_scene(axis, len(rows) + len(curves), 66)
    scene.label_rows(
        [
            *(curve_labels(analysis)[curve.name] for curve in curves),
            *(sentences.trial_label(trials, i) for i in rows),
        ]
    )
    for row, curve in enumerate(curves):
        for found in curve.intervals:
            limits = np.clip(
                on_axis(trials, [found.low, found.high]), 2 * axis.low - axis.high, 2 * axis.high - axis.low
            )
            scene.draw(curve.name, limits, -row)
            scene.draw(curve.name, limits[:, None], [-row - 0.13, -row + 0.13])
            if found.estimate is not None:
                scene.dots(f"{curve.name}-dot", on_axis(trials, [found.estimate]), -row)
    scene.horizontal("grey", 0.66 - len(curves))
    changed, places = np.array(trials.hypothetical)[rows], -len(curves) - np.arange(len(rows))
    for style, chosen in (("ink", ~changed), ("what-if", changed)):
        if chosen.any():
            scene.draw(style, own[chosen, 1:], places[chosen, None])
            scene.dots(f"{style}-dot", own[chosen, 0], places[chosen])
    left, right = ("treatment", "control") if trials.benefit == "lower" else ("control", "treatment")
    scene.texts.append(Text(axis.low, scene.y.low, f"← favours {left}", "start", 54))
    scene.texts.append(Text(axis.high, scene.y.low, f"favours {right} →", "end", 54))
    return scene


def effect_scenes(
    analysis: Analysis, curves: Sequence[Curve], null: float, log: bool = True
) -> tuple[Scene, Scene]:
    axis = _effect_axis(analysis, curves, null)
    function, forest = _function_scene(analysis, curves, axis, log), _forest_scene(analysis, curves, axis)
    place = float(on_axis(analysis.trials, [null])[0])
    for scene in (function, forest):
        scene.vertical("grey", 0)
        scene.vertical("guide", place)
    if curves:
        log_p = curves[0].log_pvalue(np.array([place]))
        function.dots(f"{curves[0].name}-dot", place, log_p if log else np.exp(log_p))
    return function, forest
