"""Scales in the data's own coordinates, for marks that the user adds to a chart."""

from __future__ import annotations

import math
from typing import Any

import bqplot

from ...report.pictures.scene import Scene


class DataScales:
    """They become the figure's ``scale_x`` and ``scale_y``; any mark added later is put on them."""

    def __init__(self, figure: Any) -> None:
        self._figure, self._own_marks = figure, list(figure.marks)
        self._scales: dict[tuple[str, bool], Any] = {}
        figure.observe(self._adopt_marks, "marks")

    @property
    def widgets(self) -> list[Any]:
        return list(self._scales.values())

    def follow(self, scene: Scene) -> None:
        for name, axis in (("x", scene.x), ("y", scene.y)):
            ends = [
                math.exp(min(max(end, -700), 700)) if axis.log else float(end)
                for end in (axis.low, axis.high)
            ]
            if (name, axis.log) not in self._scales:
                kind = bqplot.LogScale if axis.log else bqplot.LinearScale
                self._scales[name, axis.log] = kind(allow_padding=False)
            scale = self._scales[name, axis.log]
            with scale.hold_sync():
                scale.min, scale.max = ends
            setattr(self._figure, f"scale_{name}", scale)
        self._adopt_marks()

    def _adopt_marks(self, _: Any = None) -> None:
        for mark in self._figure.marks:
            if mark not in self._own_marks:
                mark.scales = {**mark.scales, "x": self._figure.scale_x, "y": self._figure.scale_y}
