"""The p-value function, with the interval marked on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from weakref import WeakKeyDictionary

import numpy as np

from ...core.analysis import Analysis, under_method, workings
from ...core.checks import Array
from ...core.methods import HARMONIC
from ...core.overall import MANY, meta_analysis_of, own_interval_informs
from ...core.trials import effects_of, shown
from ...core.workings import Workings
from ..words import numbers, sentences
from . import drapery
from .curves import META_ANALYSES, Curve, ceiling, on_axis, own_curve
from .effect_rows import rows_scene
from .forest import effect_axis, trials_span
from .labels import GAP, Labeller
from .scene import (
    LOG_10,
    Axis,
    Marker,
    Picture,
    Scene,
    Text,
    linear_axis,
    probability_axis,
    rows_remark,
)

_POINTS, _READINGS = 72, 81
_DENSE_AT_FIRST = np.linspace(0, 1, _POINTS // 2) ** 2
_HEIGHT = 205
_SPANS: WeakKeyDictionary[Workings, tuple[float, float]] = WeakKeyDictionary()


def _pooled_span(analysis: Analysis) -> tuple[float, float]:
    """Around the prediction interval, whatever the level. On the axis of many trials its curve is a spike."""
    found = meta_analysis_of(analysis)
    mean, reach = (
        float(on_axis(analysis.trials, [found.estimate])[0]),
        4 * found.se + 2 * math.sqrt(found.tau2),
    )
    places = [mean - reach, mean + reach, 0.0, workings(analysis).null]
    return min(places) - reach / 8, max(places) + reach / 8


def usual_span(analysis: Analysis) -> tuple[float, float]:
    """The trials' stretch, with room for the 99.9% interval so that the usual levels move no axis."""
    if (steps := workings(analysis)) not in _SPANS:
        _SPANS[steps] = _span(analysis)
    return _SPANS[steps]


def _span(analysis: Analysis) -> tuple[float, float]:
    estimates, _ = effects_of(analysis.trials, "This picture")
    if not own_interval_informs(analysis):
        low, high = _pooled_span(analysis)
        # Among many trials a few small ones lie far out, and would leave no room for the curve.
        first, last = np.quantile(estimates, [0, 1] if len(estimates) <= MANY else [0.1, 0.9]).tolist()
        return min(low, first), max(high, last)
    low, high = trials_span(analysis)
    low, high = min(low, float(estimates.min())), max(high, float(estimates.max()))
    wide = under_method(analysis, HARMONIC).confidence_interval(0.999)
    first, last = on_axis(analysis.trials, [wide.low, wide.high]).tolist()
    reach = (high - low) / 2
    return max(min(low, first), low - reach), min(max(high, last), high + reach)


def axis_for(analysis: Analysis, null: float) -> Axis:
    low, high = usual_span(analysis)
    place, step = float(on_axis(analysis.trials, [null])[0]), (high - low) / 4
    low -= step * max(0, math.ceil((low - place) / step - 0.13))
    high += step * max(0, math.ceil((place - high) / step - 0.13))
    return effect_axis(analysis, low, high)


def _sample_points(analysis: Analysis, curve: Curve, axis: Axis) -> Array:
    estimate = workings(analysis).centres
    if curve.has_gap:
        first, last = estimate.min(), estimate.max()
        leftwards = first + min(axis.low - first, 0) * _DENSE_AT_FIRST
        rightwards = last + max(axis.high - last, 0) * _DENSE_AT_FIRST
        return np.array([leftwards, rightwards])
    centres = [found.estimate for found in curve.intervals if found.estimate is not None]
    peaks = on_axis(analysis.trials, centres) if centres else estimate[:_POINTS]
    limits = on_axis(analysis.trials, [curve.intervals[0].low, curve.intervals[-1].high])
    near = np.clip(np.linspace(max(limits[0], axis.low), min(limits[1], axis.high), 16), axis.low, axis.high)
    return np.sort(np.concatenate([np.linspace(axis.low, axis.high, _POINTS - 17), near, peaks]))


def _readout(analysis: Analysis, curve: Curve, axis: Axis) -> tuple[str, ...]:
    places, trials = np.linspace(axis.low, axis.high, _READINGS), analysis.trials
    digits = max(
        2, 2 + math.ceil(math.log10((1 if trials.is_ratio else abs(places).max()) / (axis.high - axis.low)))
    )
    bound = numbers.more_than(ceiling(trials, curve.alternative))
    return _readings(shown(trials, places).tobytes(), curve.log_pvalue(places).tobytes(), digits, bound)


@lru_cache(maxsize=1)  # neither slider changes them
def _readings(values: bytes, log_pvalues: bytes, digits: int, bound: str) -> tuple[str, ...]:
    return tuple(
        f"{numbers.plain(value, digits)}: "
        f"{sentences.p_is(bound if math.isnan(p) else numbers.log_probability(p))}"
        for value, p in zip(np.frombuffer(values).tolist(), np.frombuffer(log_pvalues).tolist(), strict=True)
    )


def _without_depths(heights: Array, floor: float) -> Array:
    """A browser works out a curve's dashes even far below the picture, and at every step."""
    below = heights < floor
    between_two_more = np.zeros_like(below)
    between_two_more[..., 1:-1] = below[..., :-2] & below[..., 2:]
    return np.where(below & between_two_more, np.nan, heights)


@dataclass(frozen=True)
class Look:
    """What a picture of the p-value function shows. ``null`` is a ratio for ratio data."""

    curves: Sequence[Curve]
    null: float
    axis: Axis
    is_log: bool = True
    each_trial: bool = False  # its own curve
    can_drag: bool = False
    stands_alone: bool = False  # the curves' plot may be shown without the forest plot, and so needs ticks

    def height(self, log_pvalue: Array | float) -> Array:
        return np.asarray(log_pvalue) if self.is_log else np.exp(log_pvalue)


def main_curve(analysis: Analysis, curves: Sequence[Curve]) -> Curve:
    """The verdict's curve, or else the first. Its interval is the bar."""
    return next((curve for curve in curves if curve.name == own_curve(analysis)), curves[0])


def _axis_of_p(analysis: Analysis, look: Look, main: Curve) -> Axis:
    cut = 1 - analysis.level
    label = f"{main.sides.capitalize()} p"
    has_gap = any(curve.has_gap for curve in look.curves)
    top = ceiling(analysis.trials, main.alternative) if has_gap else 1.0
    if not look.is_log:
        axis = linear_axis(0, min(1.0, 2.5 * max(top, 0.06, cut)), label)
        return replace(axis, high=1.06 * axis.high)  # the top tick stays clear of the words above the plot
    decades = max(4, math.ceil(1 - math.log10(cut)), 2 - math.floor(1.6 * math.log10(top)))
    return probability_axis(decades, label, decades * LOG_10 / 18)


def _draw_band(scene: Scene, analysis: Analysis, look: Look, alternative: str) -> None:
    """The stretch in which the harmonic mean test gives only an inequality, with its name above."""
    centres = workings(analysis).centres
    first = scene.x.low if alternative == "less" else float(centres.min())
    last = scene.x.high if alternative == "greater" else float(centres.max())
    if first >= last or last < scene.x.low or first > scene.x.high:
        return
    top = ceiling(analysis.trials, alternative)
    floor = float(look.height(math.log(top)))
    scene.draw("band", [first, first, last, last], [floor, scene.y.high, scene.y.high, floor])
    middle = scene.x.fraction((max(first, scene.x.low) + min(last, scene.x.high)) / 2)
    known = f"only p {numbers.more_than(top)} is known"
    where = "Between the estimates" if alternative == "two-sided" else "In the shade"
    for room, text, least, most in (
        ("wide", f"{where}, {known}", 0.3, 0.8),
        ("narrow", f"Shaded: {known}", 0.35, 0.5),
    ):
        x = scene.x.low + (scene.x.high - scene.x.low) * min(max(middle, least), most)
        scene.texts.append(Text(x, scene.y.high, text, "middle", -9, HARMONIC.name, room=room))


def _write_limit(labeller: Labeller, scene: Scene, at: Text, outwards: int) -> None:
    """Above the bar's end and outside the curve, or else as near to that as there is room."""
    align, text = ("start", GAP + at.text) if outwards > 0 else ("end", at.text + GAP)
    outside = replace(at, text=text, align=align, drop=-13)
    if labeller.add_first_free([outside]):  # usually so, and the other places need not be worked out
        return
    align, text = ("end", at.text + GAP) if outwards > 0 else ("start", GAP + at.text)
    inside = replace(at, text=text, align=align, drop=14)
    step = outwards * (scene.x.high - scene.x.low) / 40
    nudged = [replace(outside, x=at.x + count * step) for count in (1, 2, 3)]
    others = [replace(outside, drop=14), replace(inside, drop=-13), replace(outside, drop=-30)]
    others += [replace(inside, x=at.x - count * step) for count in (1, 2, 3)]
    others += [replace(outside, x=at.x + count * step) for count in (4, 5, 6)]
    others += [replace(inside, x=at.x - count * step) for count in (4, 6, 8)]
    others += [replace(inside, drop=32)]
    labeller.add_first_free([outside, inside, *nudged, *others], is_needed=True)


def _write_limits(labeller: Labeller, scene: Scene, analysis: Analysis, curve: Curve, y: float) -> None:
    found = curve.intervals[0]
    limits = [found.low, curve.intervals[-1].high]
    centre = [] if found.estimate is None else [found.estimate]
    texts = numbers.effects([*limits, *centre], analysis.trials.is_ratio)
    places = on_axis(analysis.trials, limits).tolist()
    for place, text, outwards in zip(places, texts, (-1, 1), strict=False):
        if scene.x.low <= place <= scene.x.high:
            _write_limit(labeller, scene, Text(place, y, text, style=curve.name, bold=True), outwards)


def _draw_guides(scene: Scene, analysis: Analysis, look: Look, main: Curve, null: float) -> None:
    """The lines of the level and of the null value, with the knobs that drag them."""
    cut = float(look.height(math.log1p(-analysis.level)))
    at_null = look.height(main.log_pvalue(np.array([null])))
    # The lines stop short, to leave room above the level's for the limits.
    reach = max(cut, float(np.nan_to_num(at_null[0], nan=scene.y.high)))
    scene.draw("grey", 0, [scene.y.low, cut if null else reach])
    if null:
        scene.draw("guide", null, [scene.y.low, reach])
    scene.dots(f"{main.name}-dot", null, at_null)
    scene.horizontal("level", cut)
    scene.texts.append(Text(scene.x.high, cut, 4 * GAP + numbers.level(analysis.level), room="extra"))
    if look.can_drag:
        scene.grips = {"null": ("x", null), "level": ("y", cut)}
        scene.markers.append(Marker(scene.x.high, cut, "knob", 15))
    if look.can_drag and scene.x.low <= null <= scene.x.high:
        scene.markers.append(Marker(null, scene.y.low, "knob", 15))


def function_scene(analysis: Analysis, look: Look) -> tuple[Scene, list[str]]:
    """The curves, and the names of those that found no free place for their label."""
    main = main_curve(analysis, look.curves)
    null = float(on_axis(analysis.trials, [look.null])[0])
    scene = Scene(look.axis, _axis_of_p(analysis, look, main), _HEIGHT)
    if not look.stands_alone:
        scene = replace(scene, x=replace(look.axis, label="", ticks=()), footer=10)
    if any(curve.has_gap for curve in look.curves):
        _draw_band(scene, analysis, look, main.alternative)
    drapery.draw_trials(scene, analysis, look.height, main.alternative, each=look.each_trial)
    _draw_guides(scene, analysis, look, main, null)
    for curve in reversed(look.curves):
        points = _sample_points(analysis, curve, look.axis)
        scene.draw(curve.name, points, _without_depths(look.height(curve.log_pvalue(points)), scene.y.low))
    scene.embolden(main.name)
    bar_height = float(look.height(math.log(max(1 - main.intervals[0].level, 1e-300))))
    for found in main.intervals:
        ends = np.clip(on_axis(analysis.trials, [found.low, found.high]), look.axis.low, look.axis.high)
        scene.draw(f"{main.name}-bar", ends, bar_height)
    scene.readout = partial(_readout, analysis, main, look.axis)
    labeller = Labeller(scene)
    _write_limits(labeller, scene, analysis, main, bar_height)
    return scene, labeller.name_curves({curve.name: curve.short_label for curve in look.curves})


def effect_scenes(
    analysis: Analysis, look: Look, *, with_trials: bool = True
) -> tuple[list[Scene], dict[str, str]]:
    """The curves above the forest plot, on one axis; and a key for what the picture could not name."""
    function, unnamed = function_scene(analysis, look)
    main = main_curve(analysis, look.curves)
    # The main interval is the bar, so it needs no row. A meta-analysis keeps its diamond.
    rows = [curve for curve in look.curves if curve is not main or curve.name in META_ANALYSES]
    null = float(on_axis(analysis.trials, [look.null])[0])
    forest = rows_scene(
        analysis, rows, look.axis, null, with_trials=with_trials or not rows, can_drag=look.can_drag
    )
    function.margin = forest.margin
    function.wings = forest.wings
    return [function, forest], {curve.name: curve.label for curve in look.curves if curve.name in unnamed}


def effect_picture(analysis: Analysis, look: Look, *, with_trials: bool = True) -> Picture:
    """For files."""
    scenes, key = effect_scenes(analysis, look, with_trials=with_trials)
    main = main_curve(analysis, look.curves)
    parts = [
        f"{main.sides.capitalize()} p-value for each possible effect.",
        f"The bar is the {numbers.level(main.intervals[0].level)} interval of this curve: {main.label}.",
        f"Each trial has its own 95% interval. {rows_remark(len(analysis.trials))}" if with_trials else "",
    ]
    if look.each_trial:
        key["own"] = "Each trial alone"
    return Picture(scenes, key, " ".join(parts).strip())
