"""The forest plot in the journals' convention: names, numbers, squares by weight, combined results below."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.analysis import Analysis, benefit_of, pooled_of, workings
from ...core.checks import Array
from ...core.meta import POOLED
from ...core.overall import MANY
from ...core.trials import effects_of
from ..words import names, numbers, own_interval, pooled, sentences
from .curves import META_ANALYSES, Curve, curve_of, on_axis, pooled_curve
from .scene import Axis, Marker, Scene, Text, linear_axis, log_axis, rows_to_show, shorten, text_width

_WIDEST = 4  # times the typical standard error; a wider interval leaves the axis and gets arrows
_ROW = 22
_WEIGHT_COLUMN = 60


@dataclass(frozen=True)
class ForestRow:
    """Places are on the axis's scale.

    A row has a ``trial`` and a square's ``size`` and ``weight``, or is a combined result.
    """

    label: str
    text: str
    spans: tuple[tuple[float, float], ...]
    estimate: float | None
    style: str = "ink"
    trial: int | None = None
    size: float = 0.0
    weight: str = ""  # a trial's share in the pooled effect
    short_label: str = ""  # for a narrow page
    level: str = ""  # the end of a combined result's label, unless its interval is at 95%

    @property
    def is_diamond(self) -> bool:
        return self.style in META_ANALYSES


@dataclass(frozen=True)
class Forest:
    axis: Axis
    heading: str
    trials: list[ForestRow]
    combined: list[ForestRow]
    margin: float | None
    sides: tuple[str, str]  # what the left and the right side favour


def trials_span(analysis: Analysis) -> tuple[float, float]:
    """No effect, any margin and the trials' intervals, but for those so wide that the rest would be dots."""
    steps = workings(analysis)
    estimates, se = effects_of(steps.trials, "This picture")
    # Among many trials a few large ones carry the result, and the axis must leave room to see them.
    widest = _WIDEST * np.sort(se)[(len(se) - 1) // 2] if len(se) <= MANY else np.median(se)
    limits = on_axis(analysis.trials, steps.own_intervals[se <= widest])
    limits = limits[np.isfinite(limits)]
    if len(se) <= MANY:  # each of a few trials keeps its square in sight
        limits = np.append(limits, estimates)
    return min(float(limits.min()), 0, steps.null), max(float(limits.max()), 0, steps.null)


def effect_axis(analysis: Analysis, low: float, high: float) -> Axis:
    room, label = (high - low) / 30, sentences.measure_name(analysis.trials).capitalize()
    return (log_axis if analysis.trials.is_ratio else linear_axis)(low - room, high + room, label)


def _numbers_of(curve: Curve) -> list[float]:
    limits = [limit for found in curve.intervals[:2] for limit in found]
    return limits if (estimate := curve.intervals[0].estimate) is None else [estimate, *limits]


def _combined_row(analysis: Analysis, curve: Curve) -> ForestRow:
    """Its numbers are rounded as in the sentences that give them, whatever the column above needs."""
    trials, first = analysis.trials, curve.intervals[0]
    texts = numbers.effects(_numbers_of(curve), trials.is_ratio)
    limits = texts if first.estimate is None else texts[1:]
    text = "; ".join(f"{low} to {high}" for low, high in zip(limits[::2], limits[1::2], strict=True))
    if curve.alternative != "two-sided":
        text = numbers.interval(first, trials.is_ratio)
    if first.estimate is not None:
        text = f"{texts[0]} ({text})"
    level = "" if first.level == 0.95 else f", {numbers.level(first.level)}"
    spans = [on_axis(trials, [found.low, found.high]).tolist() for found in curve.intervals]
    estimate = None if first.estimate is None else float(on_axis(trials, [first.estimate])[0])
    text += "; …" if len(spans) > 2 else ""
    ends = tuple((low, high) for low, high in spans)
    label = curve.label + level
    return ForestRow(label, text, ends, estimate, curve.name, short_label=curve.short_label, level=level)


def _with_predictions(curves: Sequence[Curve]) -> Iterator[Curve]:
    for curve in curves:
        yield curve
        if curve.prediction:
            yield replace(
                curve,
                name="prediction",
                label="Prediction",
                short_label="Prediction",
                intervals=(curve.prediction,),
                alternative="two-sided",
            )


def summary_curves(analysis: Analysis) -> list[Curve]:
    """Under the trials on a first page: the pooled effect, and then the test's own interval."""
    if len(analysis.trials) == 1:
        return []
    curves = [curve_of(analysis, POOLED)]
    if fixed := pooled.fixed_effect_against(analysis):
        curves.append(replace(pooled_curve(analysis, fixed), name="fixed", label="Fixed effect"))
    if own_interval.is_given(analysis):
        own = curve_of(analysis, workings(analysis).method.curve.name)
        curves.append(replace(own, label="Test's interval"))
    return curves


def forest_key(analysis: Analysis, forest: Forest) -> str:
    """What a dashed line means, and why the two combined intervals differ."""
    parts = []
    if forest.margin is not None:
        parts.append("The dashed line is the margin.")
    if {POOLED, workings(analysis).method.curve.name} <= {row.style for row in forest.combined}:
        parts.append(own_interval.why_it_differs(analysis))
    return " ".join(filter(None, parts))


def forest_of(analysis: Analysis, curves: Sequence[Curve], axis: Axis | None = None) -> Forest:
    steps = workings(analysis)
    trials = steps.unwidened
    weights = pooled_of(analysis).weights
    sizes = np.maximum(4.0, 14 * np.sqrt(weights / weights.max())).tolist()
    printed = steps.own_intervals
    texts = numbers.column(printed.tolist(), trials.is_ratio)
    rows = [
        ForestRow(
            sentences.trial_label(trials, index),
            "{} ({} to {})".format(*texts[index]),
            ((low, high),),
            estimate,
            "what-if" if trials.hypothetical[index] else "ink",
            index,
            sizes[index],
            numbers.percent(weights[index]) if len(trials) > 1 else "",
            trials.names[index],
        )
        for index, (estimate, low, high) in enumerate(on_axis(trials, printed).tolist())
    ]
    combined = [_combined_row(analysis, curve) for curve in _with_predictions(curves)]
    if axis is None:
        low, high = trials_span(analysis)
        near = [
            end
            for row in combined
            for span in row.spans
            for end in span
            if abs(2 * end - low - high) < 2 * (high - low)
        ]
        axis = effect_axis(analysis, min([low, *near]), max([high, *near]))
    treatment, control = (shorten(arm, 24) for arm in names.arms(trials.topic))
    sides = (treatment, control) if benefit_of(analysis) == "lower" else (control, treatment)
    heading = f"{sentences.measure_name(trials).capitalize()} (95% CI)"
    margin = steps.null if sentences.claim(analysis) and not analysis.side_effect else None
    return Forest(axis, heading, rows, combined, margin, sides)


def draw_row(scene: Scene, row: ForestRow, y: float) -> None:
    axis, tall = scene.x, 6 * (scene.y.high - scene.y.low) / scene.height  # six pixels
    for low, high in row.spans:
        left, right = (min(max(end, axis.low), axis.high) for end in (low, high))
        if row.is_diamond and row.estimate is not None:
            middle = min(max(row.estimate, left), right)
            scene.draw(f"{row.style}-fill", [left, middle, right, middle], [y, y + tall, y, y - tall])
        else:
            scene.draw(row.style, [left, right], y)
        for end, drawn in ((low, left), (high, right)):
            if end != drawn:
                scene.markers.append(Marker(drawn, y, "left" if end < drawn else "right", 8, row.style))
            elif row.trial is None and not row.is_diamond:
                scene.draw(row.style, drawn, [y - tall, y + tall])
    if row.estimate is not None and not row.is_diamond and axis.low <= row.estimate <= axis.high:
        scene.markers.append(Marker(row.estimate, y, "square", row.size or 6, row.style))


def forest_scene(forest: Forest, z: Array) -> Scene:
    """For files, where there is room for the columns of names and numbers."""
    rows: list[ForestRow | None] = [
        *(forest.trials[index] for index in rows_to_show(z)),
        None,
        *forest.combined,
    ]
    drawn = [row for row in rows if row]
    labels = max(text_width(shorten(row.label, 36)) for row in drawn) + 16
    texts = max(text_width(text) for text in (forest.heading, *(row.text for row in drawn))) + 24
    weights = _WEIGHT_COLUMN if len(forest.trials) > 1 else 0
    axis = forest.axis
    margin = round(max(labels, 60) + texts + weights)
    scene = Scene(axis, Axis(0.4 - len(rows), 1.5), _ROW * (len(rows) + 1), 66, margin)
    lines = [(1, "Trial", forest.heading, "Weight" if weights else "")]
    lines += [(-place, shorten(row.label, 36), row.text, row.weight) for place, row in enumerate(rows) if row]
    for y, label, text, weight in lines:
        is_heading = y == 1
        scene.texts.append(Text(axis.low, y, label, shift=-margin + 4, bold=is_heading))
        scene.texts.append(Text(axis.low, y, text, shift=-texts - weights, bold=is_heading))
        if weight:
            scene.texts.append(Text(axis.low, y, weight, "end", shift=-14, bold=is_heading))
    scene.draw("grey", 0, [scene.y.low, 0.5])
    if forest.margin is not None:
        scene.draw("guide", forest.margin, [scene.y.low, 0.5])
        scene.texts.append(Text(forest.margin, 1, "margin", "middle"))
    for place, row in enumerate(rows):
        if row:
            draw_row(scene, row, -place)
    scene.texts.append(Text(axis.low, scene.y.low, f"← favours {forest.sides[0]}", "start", 54))
    is_crowded = text_width("".join(forest.sides)) > 180
    scene.texts.append(
        Text(axis.high, scene.y.low, f"favours {forest.sides[1]} →", "end", 69 if is_crowded else 54)
    )
    return scene
