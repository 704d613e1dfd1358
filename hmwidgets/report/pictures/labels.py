"""Places labels where they cover no line, no point and no other label, however wide the page is.

Places are worked out in the pixels of the narrowest plot. On a wider one a label takes a smaller share of
the plot around the same anchor, so what was free stays free.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from ...core.checks import Array
from ..words.sentences import WHAT_IF_MARK
from .scene import Scene, Text
from .styles import styles

GAP = "\u00a0"  # keeps a label off its anchor, in every renderer
LINE_HEIGHT = 17
_NARROWEST = 225
_SAMPLE_EVERY = 7  # pixels along a line
_BESIDE = 11  # from a curve to the middle of its name
# A name is tried at so many places along its curve, first on the right and then on the left.
_PLACES_ON_A_CURVE = 24
_SHARES_OF_THE_CURVE = np.tile(np.linspace(0, 1, _PLACES_ON_A_CURVE), 2)
_IS_RIGHT = np.repeat([True, False], _PLACES_ON_A_CURVE)
_FAR_ENOUGH = 45  # from the next curve, for a name to be clearly not that one's
_HANDLE = 9 * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]], np.float32)
_FAINT = ("own-many",)  # too pale and too many to keep clear of
_THIN, _SLIM, _BROAD = "ijl.,:;'|!/ \u00a0I", "frt()-[]", "mwMW%@…→←—"


@lru_cache(maxsize=512)
def label_width(text: str, bold: bool = False) -> float:
    """In pixels, for DejaVu Sans at 13 pixels, which is the widest of the usual fonts."""
    width = 0.0
    for letter in text:
        if letter in _THIN:
            width += 4.3
        elif letter in _SLIM:
            width += 5.4
        elif letter in _BROAD or ord(letter) >= 0x2E80:
            width += 13
        else:
            width += 10 if letter.isupper() else 8.3
    return width * 1.14 if bold else width


def fitted(label: str, width: float) -> str:
    """The label, cut in the middle until it is so narrow. Its end often holds its year or number."""
    if label.endswith(WHAT_IF_MARK) and width > 1.6 * label_width(WHAT_IF_MARK):
        return fitted(label.removesuffix(WHAT_IF_MARK), width - label_width(WHAT_IF_MARK)) + WHAT_IF_MARK
    for length in range(min(len(label), 60), 2, -1):
        end = min(4, (length - 1) // 2)
        short = label if length == len(label) else f"{label[: length - end - 1]}…{label[len(label) - end :]}"
        if label_width(short) <= width:
            return short
    return label[:1] + "…" if len(label) > 2 else label


def _boxes_around(height: float) -> Array:
    """Four boxes that cover all but the plot."""
    return np.array(
        [
            [-np.inf, 0, -np.inf, np.inf],
            [_NARROWEST, np.inf, -np.inf, np.inf],
            [-np.inf, np.inf, -np.inf, 0],
            [-np.inf, np.inf, height, np.inf],
        ]
    )


class Labeller:
    """Adds labels to a scene whose lines and handles are all drawn.

    Places are in pixels from the plot's lower left corner. A box is a row of its left, right, bottom and top.
    """

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._size = np.array([[_NARROWEST], [scene.height]])
        self._lines = self._points_on_lines()
        spots = [*scene.handles, *((marker.x, marker.y) for marker in scene.markers)]
        centres = self._in_pixels(*np.reshape(spots, (-1, 2)).T)
        around_spots = (centres[:, :, None] + _HANDLE[:, None, :]).reshape(2, -1)
        self._obstacles = np.concatenate([around_spots, *self._lines.values()], axis=1)
        self._taken = np.concatenate([_boxes_around(scene.height), self._boxes(scene.texts)])

    def _in_pixels(self, x: Array, y: Array) -> Array:
        """Two rows: across and up. Single precision is enough, and makes the searches quicker."""
        fractions = np.array([self._scene.x.fraction(x), self._scene.y.fraction(y)])
        return (fractions.clip(-0.2, 1.2) * self._size).astype(np.float32)

    def _points_on_lines(self) -> dict[str, Array]:
        """By style, points close together on the part of each line that is in view."""
        looks = styles()
        lines = {
            name: stroke
            for name, stroke in self._scene.strokes.items()
            if looks[name].kind != "area" and name not in _FAINT and not name.endswith("-bold")
        }
        # All lines go through numpy together, which is quicker. Each ends in NaN, which keeps them apart.
        corners = self._in_pixels(*np.concatenate([np.empty((2, 0)), *lines.values()], axis=1))
        steps = corners[:, 1:] - corners[:, :-1]
        steps[np.isnan(steps)] = 0
        counts = np.maximum(np.ceil(np.hypot(*steps) / _SAMPLE_EVERY), 1).astype(int)
        segment = np.arange(len(counts)).repeat(counts)
        share = (np.arange(len(segment)) - (counts.cumsum() - counts)[segment]) / counts[segment]
        points = corners[:, segment] + steps[:, segment] * share.astype(np.float32)
        is_in_view = ((points >= -2) & (points <= self._size + 2)).all(axis=0)
        points = points[:, is_in_view]
        first_corners = list(accumulate((len(x) for x, _ in lines.values()), initial=0))
        starts = segment[is_in_view].searchsorted(first_corners).tolist()
        return {
            name: points[:, start:end] for name, (start, end) in zip(lines, pairwise(starts), strict=True)
        }

    def _boxes(self, texts: Iterable[Text]) -> Array:
        """The box of each text."""
        boxes = []
        for text in texts:
            x = self._scene.x.fraction(text.x) * _NARROWEST
            y = self._scene.y.fraction(text.y) * self._scene.height - text.drop
            width = label_width(text.text, text.bold)
            left = x - width * {"start": 0, "middle": 0.5, "end": 1}[text.align]
            inner_left = left + 2 * text.text.startswith(GAP)
            inner_right = left + width - 2 * text.text.endswith(GAP)
            boxes.append((inner_left, inner_right, y - LINE_HEIGHT / 2, y + LINE_HEIGHT / 2))
        return np.array(boxes).reshape(-1, 4)

    def _fit(self, boxes: Array) -> NDArray[np.bool_]:
        """Which boxes lie inside the plot, and apart from all labels."""
        left, right, bottom, top = boxes.T[..., None]
        taken_left, taken_right, taken_bottom, taken_top = self._taken.T
        overlaps = (left < taken_right) & (right > taken_left) & (bottom < taken_top) & (top > taken_bottom)
        return ~overlaps.any(axis=1)

    def _cover_nothing(self, boxes: Array) -> NDArray[np.bool_]:
        """Which boxes lie on no line and no handle."""
        left, right, bottom, top = boxes.T[..., None].astype(np.float32)
        x, y = self._obstacles
        covers = (x > left) & (x < right) & (y > bottom) & (y < top)
        return ~covers.any(axis=1)

    def _add(self, text: Text) -> None:
        self._scene.texts.append(text)
        self._taken = np.concatenate([self._taken, self._boxes([text])])

    def add_first_free(self, choices: list[Text], *, is_needed: bool = False) -> bool:
        """Add the first of these that is free. A label that ``is_needed`` may lie on a line if none is."""
        boxes = self._boxes(choices)
        (fitting,) = self._fit(boxes).nonzero()
        usable = fitting[self._cover_nothing(boxes[fitting])]
        if is_needed and not usable.size:
            usable = fitting
        if usable.size:
            self._add(choices[usable[0]])
        return bool(usable.size)

    def name_curve(self, style: str, name: str) -> bool:
        """Write the name beside the curve of this style, in its colour. False if there is no free place."""
        line = self._lines.get(style)
        if line is None or line.shape[1] < 3:
            return False
        places = 1 + (_SHARES_OF_THE_CURVE * (line.shape[1] - 3)).astype(int)
        x, y = line[:, places]
        run, rise = line[:, places + 1] - line[:, places - 1]
        is_above = (run * rise <= 0) == _IS_RIGHT  # the corners that the curve turns away from
        width = label_width(GAP + name)
        left = np.where(_IS_RIGHT, x + 2, x - width)
        middle = y + np.where(is_above, _BESIDE, -_BESIDE)
        boxes = np.array([left, left + width - 2, middle - LINE_HEIGHT / 2, middle + LINE_HEIGHT / 2]).T
        (fitting,) = self._fit(boxes).nonzero()
        free = fitting[self._cover_nothing(boxes[fitting])]
        if not free.size:
            return False
        best = free[self._clearest(boxes[free], style)]
        scene = self._scene
        text = Text(
            scene.x.low + (scene.x.high - scene.x.low) * float(x[best]) / _NARROWEST,
            scene.y.low + (scene.y.high - scene.y.low) * float(y[best]) / scene.height,
            GAP + name if _IS_RIGHT[best] else name + GAP,
            align="start" if _IS_RIGHT[best] else "end",
            drop=-_BESIDE if is_above[best] else _BESIDE,
            style=style,
        )
        self._add(text)
        return True

    def _clearest(self, boxes: Array, style: str) -> int:
        """The box furthest from the other lines and, among those far enough, from the plot's edges."""
        left, right, bottom, top = boxes.T[..., None].astype(np.float32)
        others = [points[:, ::2] for name, points in self._lines.items() if name != style]
        x, y = np.concatenate([np.empty((2, 0), np.float32), *others], axis=1)
        across = np.maximum(np.maximum(left - x, x - right), 0)
        up = np.maximum(np.maximum(bottom - y, y - top), 0)
        clearance = np.sqrt((across**2 + up**2).min(axis=1, initial=_FAR_ENOUGH**2))
        to_the_edge = np.minimum(np.minimum(bottom, self._scene.height - top), _FAR_ENOUGH)
        return int((clearance + to_the_edge[:, 0] / 10).argmax())

    def name_curves(self, names: Mapping[str, str]) -> list[str]:
        """Name each curve by its style, and return the styles for which there was no free place."""
        return [style for style, name in names.items() if not self.name_curve(style, name)]


def with_curves_named(scene: Scene, names: Mapping[str, str]) -> Scene:
    """A copy in which each curve that has one of these names, by its style, is named if there is room."""
    drawn = {style: name for style, name in names.items() if style in scene.strokes}
    if not drawn or not scene.y.ticks:
        return scene
    named = replace(scene, texts=list(scene.texts))
    Labeller(named).name_curves(drawn)
    return named
