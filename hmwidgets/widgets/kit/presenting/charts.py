"""An explorer's charts: as plain SVG in its panel, or as bqplot figures with a layer over them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import ipywidgets

from ....report.markup import Html, tag
from ....report.pictures.scene import Scene
from ....report.renderers import svg
from ..browser.pacing import PACING
from ..contract.declaration import Declaration
from ..contract.view import Drag
from ..views.chart import Chart, overlays
from ..views.frame import frame_of


def as_svg(scenes: Sequence[Scene], description: str, *, are_stacked: bool, **attributes: str) -> Html:
    charts = [tag("div.hm-chart", svg.stretching(scene)) for scene in scenes]
    kind = "div.hm-charts.hm-stacked" if are_stacked else "div.hm-charts"
    padding = f"padding: {svg.wings_as_padding(scenes)}"
    return tag(kind, charts, style=padding, role="img", aria_label=description, **attributes)


class Charts:
    def __init__(self, explorer: Declaration) -> None:
        self._explorer = explorer
        self._frame = frame_of(explorer)
        self._are_stacked = explorer.arrangement == "stacked"
        self.each = [self._chart(drag) for drag in explorer.drags()]
        self.box = ipywidgets.Box(_dom_classes=["hm-charts", *(["hm-stacked"] if self._are_stacked else [])])
        self._frame.is_dragged = lambda: any(chart.dragging for chart in self.each)
        for chart in () if self.are_svg else self.each:
            _ = chart.plotted  # made now, so that use creates no widgets

    def _chart(self, drag: Drag | None) -> Chart:
        if drag is None:
            return Chart()

        def move(index: int, x: float, y: float) -> None:
            with self._frame.store.transaction():
                drag.move(index, x, y)

        return Chart(move, self._frame.refresh, sideways=drag.sideways)

    @property
    def are_svg(self) -> bool:
        return self._explorer.renderer == "svg" and not self._frame.is_lent

    @property
    def widgets(self) -> list[ipywidgets.Widget]:
        return [*(widget for chart in self.each for widget in chart.widgets), self.box.layout, self.box]

    def lend(self) -> tuple[Any, ...]:
        """The bqplot figures, ready for the user's own marks."""
        figures = tuple(chart.lend(self._frame.refresh) for chart in self.each)
        if figures and not self._frame.is_lent:
            self._frame.is_lent = True
            self._frame.refresh()  # they take the place of its plain SVG
        return figures

    def show(self, scenes: Sequence[Scene], description: str) -> None:
        self.each += [Chart() for _ in scenes[len(self.each) :]]
        charts = self.each[: len(scenes)]
        # A figure's curves and axes each take a message of their own. Plain SVG travels with the sentence,
        # so it stands in until the slider stops. It could not show the marks that a program has added.
        svg_stands_in = PACING.is_sliding and not self.are_svg and not self._frame.is_lent
        if svg_stands_in:
            PACING.put_off(self._frame.refresh)

        def draw() -> Sequence[Scene]:
            for index, (chart, scene) in enumerate(zip(charts, scenes, strict=True)):
                chart.show(scene, as_svg=self.are_svg or svg_stands_in)
                self._frame.panel.actions |= chart.actions(f"point/{index}")
            if self.are_svg:
                self._frame.charts = as_svg(
                    scenes, description, are_stacked=self._are_stacked, data_part="charts"
                )
            elif svg_stands_in:
                pictures = [svg.stretching(scene) for scene in scenes]
                self._frame.charts = self._over_the_figures(pictures, scenes, hides_them=True)
            else:
                labels = [chart.layer(scene) for chart, scene in zip(charts, scenes, strict=True)]
                self._frame.charts = self._over_the_figures(labels, scenes, hides_them=False)
            return scenes

        self._frame.sight.unless_unseen("charts", draw)
        if not scenes:
            self._frame.charts = ""
        self.box.children = [] if self.are_svg else [chart.plotted.figure for chart in charts]
        if not self.are_svg:
            self.box.layout.padding = svg.wings_as_padding(scenes)

    def _over_the_figures(self, drawings: list[Html], scenes: Sequence[Scene], *, hides_them: bool) -> Html:
        """One drawing a scene, laid out like the bqplot figures under them."""
        layers = [tag("div.hm-layer", drawing) for drawing in drawings]
        kind = "div.hm-layers.hm-stacked" if self._are_stacked else "div.hm-layers"
        padding = f"padding: {svg.wings_as_padding(scenes)}"
        return tag(kind, layers, style=padding, data_hides_figures=hides_them)

    def overlays(self, scenes: Sequence[Scene]) -> str | None:
        """No one points at a curve while they move a slider, so its read-out waits until the slider stops."""
        if PACING.is_sliding and any(scene.readout is not tuple for scene in scenes):
            PACING.put_off(self._frame.refresh)
        return overlays(scenes, self.each, with_readouts=not PACING.is_sliding)
