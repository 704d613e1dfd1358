"""A scene as plain SVG, which the browser patches in place."""

from __future__ import annotations

import ipywidgets
from anywidget import AnyWidget
from traitlets import Unicode

from ....report.pictures.scene import Scene
from ....report.renderers import svg
from .courier import Carried
from .scripts import script


class Drawing(Carried, AnyWidget):
    _esm = script("patch.js", "drawing.js")

    markup = Unicode("").tag(sync=True)

    @property
    def figure(self) -> ipywidgets.Widget:
        return self

    @property
    def widgets(self) -> list[ipywidgets.Widget]:
        return [self.layout, self]

    def show(self, scene: Scene) -> None:
        self.markup = svg.stretching(scene)
