"""Marks that the user adds to a chart, in the data's own coordinates."""

from __future__ import annotations

import itertools
import math
import warnings
from typing import Any

import bqplot
import numpy as np

from ....report.pictures.scene import Axis, Scene

_DASHES = {"solid": "-", "dashed": "--", "dotted": ":", "dash_dotted": "-."}


class OwnMarks:
    """Its scales become the figure's ``scale_x`` and ``scale_y``, and any mark added later is put on them."""

    def __init__(self, figure: Any) -> None:
        self._figure, self._ours = figure, list(figure.marks)
        self._scales: dict[tuple[str, bool], Any] = {}
        figure.adopt = self._adopt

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
        self._adopt(self._figure.marks)

    def _adopt(self, marks: list[Any]) -> None:
        for mark in marks:
            if mark not in self._ours:
                had_scales = {"x", "y"} <= set(mark.scales)
                mark.scales = {**mark.scales, "x": self._figure.scale_x, "y": self._figure.scale_y}
                if not had_scales:  # then bqplot could not make it in the browser, and would blank the chart
                    mark.close()
                    vars(mark).pop("_repr_mimebundle_", None)  # closing leaves None there
                    mark.open()

    def draw(self, axes: Any, scene: Scene) -> None:
        """On matplotlib's copy of the scene."""
        for mark in self._figure.marks:
            if mark in self._ours or not mark.visible:
                continue
            if isinstance(mark, bqplot.Lines | bqplot.Scatter | bqplot.Label):
                _draw(axes, mark, _placed(mark.x, scene.x), _placed(mark.y, scene.y))
            else:
                problem = (
                    f"The {type(mark).__name__} mark is left out; only Lines, Scatter and Label are copied."
                )
                warnings.warn(problem, stacklevel=2)


def _placed(values: Any, axis: Axis) -> Any:
    with np.errstate(all="ignore"):
        return np.log(values) if axis.log else np.asarray(values, dtype=float)


def _draw(axes: Any, mark: Any, x: Any, y: Any) -> None:
    from matplotlib.colors import is_color_like, to_rgba

    colours = (colour if is_color_like(colour) else "black" for colour in itertools.cycle(mark.colors))
    paints = map(to_rgba, colours, itertools.cycle([*mark.opacities] or [1.0]))
    if isinstance(mark, bqplot.Lines):
        for across, up in zip(*np.broadcast_arrays(np.atleast_2d(x), np.atleast_2d(y)), strict=True):
            paint = next(paints)
            axes.plot(across, up, _DASHES[mark.line_style], color=paint, lw=0.72 * mark.stroke_width)
            if mark.fill != "none":
                warnings.warn("The fill of a Lines mark is left out.", stacklevel=2)
    elif isinstance(mark, bqplot.Label):
        side = {"start": "left", "middle": "center", "end": "right"}[mark.align]
        for across, up, text in zip(x, y, mark.text, strict=False):
            axes.text(across, up, text, color=next(paints), ha=side, va="center", clip_on=True)
    else:
        axes.scatter(x, y, s=0.6 * mark.default_size, c=list(itertools.islice(paints, len(x))), zorder=3)
