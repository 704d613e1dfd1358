"""The forest plot in the journals' convention: names, numbers, squares by weight, combined results below."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.analysis import Analysis, workings
from ...core.checks import Array
from ...core.meta import POOLINGS
from ...core.overall import MANY, needs_meta_analysis, own_interval_informs, usual_pooling
from ...core.trials import effects_of
from ..words import names, numbers, pooled, sentences
from .curves import Curve, curve_of, on_axis
from .scene import Axis, Marker, Scene, Text, linear_axis, log_axis, rows_to_show, shorten, text_width

_WIDEST = 4  # times the typical standard error; a wider interval leaves the axis and gets arrows
_ROW = 22


@dataclass(frozen=True)
class ForestRow:
    """Places are on the axis's scale.

    A row has a ``trial`` and a square's ``size``, or is a combined result.
    """

    label: str
    text: str
    spans: tuple[tuple[float, float], ...]
    estimate: float | None
    style: str = "ink"
    trial: int | None = None
    size: float = 0.0

    @property
    def is_diamond(self) -> bool:
        return self.style in POOLINGS


@dataclass(frozen=True)
class Forest:
    axis: Axis
    heading: str
    trials: list[ForestRow]
    combined: list[ForestRow]
    margin: float | None
    sides: tuple[str, str]  # what the left and the right side favour
    squares: str  # what their areas show


def trials_span(analysis: Analysis) -> tuple[float, float]:
    """No effect, any margin and the trials' intervals, but for those so wide that the rest would be dots."""
    steps = workings(analysis)
    _, se = effects_of(steps.trials, "This picture")
    # Among many trials a few large ones carry the result, and the axis must leave room to see them.
    widest = _WIDEST * np.sort(se)[(len(se) - 1) // 2] if len(se) <= MANY else np.median(se)
    limits = on_axis(analysis.trials, steps.own_intervals[se <= widest])
    limits = limits[np.isfinite(limits)]
    return min(float(limits.min()), 0, steps.null), max(float(limits.max()), 0, steps.null)


def effect_axis(analysis: Analysis, low: float, high: float) -> Axis:
    room, label = (high - low) / 30, sentences.measure_name(analysis.trials).capitalize()
    return (log_axis if analysis.trials.is_ratio else linear_axis)(low - room, high + room, label)


def _numbers_of(curve: Curve) -> list[float]:
    limits = [limit for found in curve.intervals[:2] for limit in found]
    return limits if (estimate := curve.intervals[0].estimate) is None else [estimate, *limits]


def _combined_row(analysis: Analysis, curve: Curve, texts: list[str]) -> ForestRow:
    trials, first = analysis.trials, curve.intervals[0]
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
    return ForestRow(
        curve.label + level, text, tuple((low, high) for low, high in spans), estimate, curve.name
    )


def _with_predictions(curves: Sequence[Curve]) -> Iterator[Curve]:
    for curve in curves:
        yield curve
        if curve.prediction:
            yield replace(
                curve,
                name="prediction",
                label="Prediction",
                intervals=(curve.prediction,),
                alternative="two-sided",
            )


def summary_curves(analysis: Analysis) -> list[Curve]:
    """Under the trials on a first page: the verdict's interval, and meta-analyses where it falls short."""
    labels = {workings(analysis).method.curve.name: "Together"} if own_interval_informs(analysis) else {}
    if needs_meta_analysis(analysis):
        labels = dict.fromkeys(labels, "Harmonic") | {usual_pooling(analysis): "Meta-analysis"}
        labels |= {"fixed": "Fixed effect"} if pooled.fixed_effect_differs(analysis) else {}
    return [replace(curve_of(analysis, name), label=label) for name, label in labels.items()]


def forest_of(analysis: Analysis, curves: Sequence[Curve], axis: Axis | None = None) -> Forest:
    steps = workings(analysis)
    trials = steps.unwidened
    _, se = effects_of(trials, "A forest plot")
    by_precision = analysis.weights in ("equal", "precision")
    weights = (se.min() / se) ** 2 if by_precision else steps.weights
    printed, below = steps.own_intervals, list(_with_predictions(curves))
    texts = numbers.column(printed.tolist(), trials.is_ratio, list(map(_numbers_of, below)))
    rows = [
        ForestRow(
            sentences.trial_label(trials, index),
            "{} ({} to {})".format(*texts[index]),
            ((low, high),),
            estimate,
            "what-if" if trials.hypothetical[index] else "ink",
            index,
            max(4.0, 14 * math.sqrt(weights[index])),
        )
        for index, (estimate, low, high) in enumerate(on_axis(trials, printed).tolist())
    ]
    combined = [_combined_row(analysis, *pair) for pair in zip(below, texts[len(rows) :], strict=True)]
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
    sides = (treatment, control) if trials.benefit == "lower" else (control, treatment)
    heading = f"{sentences.measure_name(trials).capitalize()} (95% CI)"
    margin = steps.null if sentences.claim(analysis) else None
    return Forest(axis, heading, rows, combined, margin, sides, "precision" if by_precision else "weight")


def draw_row(scene: Scene, row: ForestRow, y: float) -> None:
    axis, tall = scene.x, 6 * (scene.y.high - scene.y.low) / scene.height  # six pixels
    for low, high in row.spans:
        left, right = np.clip([low, high], axis.low, axis.high).tolist()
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
    axis = forest.axis
    scene = Scene(
        axis, Axis(0.4 - len(rows), 1.5), _ROW * (len(rows) + 1), 66, round(max(labels, 60) + texts)
    )
    for y, label, text, bold in [
        (1, "Trial", forest.heading, True),
        *((-place, shorten(row.label, 36), row.text, False) for place, row in enumerate(rows) if row),
    ]:
        scene.texts += [
            Text(axis.low, y, label, shift=-scene.margin + 4, bold=bold),
            Text(axis.low, y, text, shift=-texts, bold=bold),
        ]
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
