"""The forest plot under a p-value function. It shares that plot's axis, and carries its ticks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from ...core.analysis import Analysis, workings
from ...core.trials import effects_of
from .curves import Curve
from .forest import ForestRow, draw_row, forest_of
from .labels import GAP, fitted, label_width
from .scene import RIGHT_MARGIN, Axis, Scene, Text, rows_to_show

_ROW, _ROW_OF_MANY, _MOST_ROOMY = 22, 17, 12
_APART = 0.3  # of a row, between the trials and the combined results
_NARROWEST_MARGIN, _WIDEST_MARGIN = 72, 104
_FEWEST_FOR_NAMES, _MOST_FOR_NAMES = 130, 190  # pixels, on a wide page
_MOST_FOR_NUMBERS = 215
_PADDING = 2 * GAP


def movable(analysis: Analysis, axis: Axis) -> list[int]:
    """The trials that can be dragged, in the order of their handles: those whose squares are in view."""
    estimates, _ = effects_of(analysis.trials, "This picture")
    rows = rows_to_show(workings(analysis).z_before).tolist()
    return [index for index in rows if axis.low <= estimates[index] <= axis.high]


def _rounded_up(pixels: float, least: int, most: int) -> int:
    """In steps, so that a digit more or less does not move the plot."""
    return min(max(24 * math.ceil(pixels / 24), least), most)


def _make_room(scene: Scene, analysis: Analysis, rows: Sequence[ForestRow]) -> None:
    longest = max(label_width(name[:40] + _PADDING) for name in analysis.trials.names) + 2
    for_numbers = max(label_width(_PADDING * 2 + row.text) for row in rows)
    scene.margin = _rounded_up(longest, _NARROWEST_MARGIN, _WIDEST_MARGIN)
    left = _rounded_up(longest, _FEWEST_FOR_NAMES, _MOST_FOR_NAMES) - scene.margin
    scene.wings = left, _rounded_up(for_numbers, 168, _MOST_FOR_NUMBERS) - RIGHT_MARGIN


def _write_row(scene: Scene, row: ForestRow, y: float) -> None:
    padding = label_width(_PADDING) + 2
    room = scene.margin + scene.wings[0] - padding
    label = row.label
    if row.trial is None and label_width(label) > room:
        label = row.short_label + row.level
    wide = fitted(label, room)
    narrow = fitted(row.short_label, scene.margin - padding)
    name = Text(scene.x.low, y, wide + _PADDING, "end", style=row.style)
    if wide == narrow:
        scene.texts.append(name)
    else:
        scene.texts += [replace(name, room="wide"), replace(name, text=narrow + _PADDING, room="narrow")]
    numbers = _PADDING * 2 + row.text
    if label_width(numbers) <= scene.wings[1] + RIGHT_MARGIN:
        scene.texts.append(Text(scene.x.high, y, numbers, style=row.style, room="extra"))


def _axis_label(axis: Axis, favoured_on_the_left: str) -> str:
    label = f"{axis.label} (← favours {favoured_on_the_left})"
    return label if label_width(label) <= 275 else axis.label


def rows_scene(
    analysis: Analysis, curves: Sequence[Curve], axis: Axis, null: float, *, with_trials: bool, can_drag: bool
) -> Scene:
    """The trials, and then these curves' intervals. ``null`` is on the scale of the axis."""
    forest = forest_of(analysis, curves, axis)
    shown = rows_to_show(workings(analysis).z_before).tolist() if with_trials else []
    places = {index: -float(place) for place, index in enumerate(shown)}
    rows = [(forest.trials[index], y) for index, y in places.items()]
    first_combined = len(shown) + (_APART if shown else 0)
    rows += [(row, -first_combined - place) for place, row in enumerate(forest.combined)]
    up = Axis(rows[-1][1] - 0.7, 0.6)
    row_height = _ROW if len(shown) <= _MOST_ROOMY else _ROW_OF_MANY
    across = replace(axis, label=_axis_label(axis, forest.sides[0]))
    scene = Scene(across, up, round(row_height * (up.high - up.low)), footer=44, top=2)
    _make_room(scene, analysis, [row for row, _ in rows])
    scene.vertical("grey", 0)
    if null:
        scene.vertical("guide", null)
    for row, y in rows:
        draw_row(scene, row, y)
        _write_row(scene, row, y)
    estimates, _ = effects_of(analysis.trials, "This picture")
    scene.spots = {index: (float(estimates[index]), y) for index, y in places.items()}
    scene.handles_frame_squares = True
    if can_drag:
        scene.handles = [scene.spots[index] for index in movable(analysis, axis)]
    return scene
