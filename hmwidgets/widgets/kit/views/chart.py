"""One of an explorer's pictures, and the dragging of its points."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import ipywidgets

from ....core import checks
from ....report.markup import Html
from ....report.pictures.scene import Scene
from ....report.renderers import svg
from ..browser.panel import Action

if TYPE_CHECKING:
    from .plotted import Plotted


class Chart:
    """``on_move(index, x, y)`` makes the scene's handles draggable; ``on_drop`` follows the release.

    In a notebook it is a bqplot figure, which the user can add to. On an app's page it is plain SVG in the
    explorer's panel.
    """

    def __init__(
        self,
        on_move: Callable[[int, float, float], None] | None = None,
        on_drop: Callable[[], None] | None = None,
        *,
        sideways: bool = False,
    ) -> None:
        self._on_move, self._on_drop, self.sideways = on_move, on_drop, sideways
        self._scene: Scene | None = None
        self.dragging = self.is_lent = False

    @cached_property
    def plotted(self) -> Plotted:
        from .plotted import Plotted  # bqplot loads only for a chart that it draws

        return Plotted(self if self._on_move else None, sideways=self.sideways)

    def show(self, scene: Scene, *, as_svg: bool) -> None:
        self._scene = scene
        if not as_svg:
            self.plotted.show(scene)

    @property
    def widgets(self) -> list[ipywidgets.Widget]:
        return self.plotted.widgets if "plotted" in vars(self) else []

    def lend(self, redraw: Callable[[], None]) -> Any:
        """The bqplot figure, ready for the user's own marks. A new title calls for a ``redraw``."""
        if not self.is_lent:
            self.plotted.figure.observe(lambda _: redraw(), "title")
        if not self.is_lent and self._scene is not None:
            self.plotted.show(self._scene)
        self.is_lent = True
        return self.plotted.lend()

    def layer(self, scene: Scene) -> Html:
        """What the bqplot figure does not draw itself, to lie over it."""
        if not self.is_lent:
            return svg.layer(scene, scene.texts, with_handles=True)
        from .plotted import TITLE_HEIGHT

        below_title = replace(scene, top=scene.top + TITLE_HEIGHT) if self.title else scene
        extras = [text for text in scene.texts if text.room == "extra"]
        return svg.layer(below_title, extras, with_handles=False)

    @property
    def title(self) -> str:
        return self.plotted.figure.title if self.is_lent else ""

    @property
    def has_users_marks(self) -> bool:
        return self.is_lent and self.plotted.has_users_marks

    def draw_own_marks(self, axes: Any) -> None:
        if self.is_lent:
            self.plotted.draw_own_marks(axes)

    def actions(self, name: str) -> dict[str, Action]:
        """What overlay.js reports of a drag."""
        if self._on_move is None or self._scene is None:
            return {}
        points = range(len(self._scene.handles))
        moves: dict[str, Action] = {f"{name}/{index}": partial(self.move, index) for index in points}
        return {**moves, f"{name}/drop": lambda _: self.drop()}

    def move(self, index: int, place: Any) -> None:
        """``place`` is in fractions of the plot, from its lower left corner."""
        assert self._scene is not None
        assert self._on_move is not None
        self.dragging = True
        x, y = (
            axis.low + min(max(checks.number("The place", fraction), 0), 1) * (axis.high - axis.low)
            for fraction, axis in zip(place, (self._scene.x, self._scene.y), strict=True)
        )
        self._on_move(index, x, y)

    def drop(self) -> None:
        self.dragging = False
        if self._on_drop:
            self._on_drop()


def overlays(scenes: Sequence[Scene], charts: Sequence[Chart], *, with_readouts: bool) -> str | None:
    """What overlay.js draws over each chart. Places are fractions of the plot, from its upper left corner."""

    def describe(scene: Scene, chart: Chart) -> dict[str, Any]:
        def place(x: float, y: float) -> list[float]:
            return [round(scene.x.fraction(x), 4), round(1 - scene.y.fraction(y), 4)]

        axes = {"x": (scene.x.low, scene.x.high), "y": (scene.y.high, scene.y.low)}
        return {
            "spots": {trial: place(*spot) for trial, spot in scene.spots.items()},
            "readout": scene.readout() if with_readouts else (),
            "grips": [[name, axis, at, *axes[axis]] for name, (axis, at) in scene.grips.items()],
            "sideways": chart.sideways,
        }

    return (
        json.dumps(list(map(describe, scenes, charts)), ensure_ascii=False, separators=(",", ":"))
        if scenes
        else None
    )
