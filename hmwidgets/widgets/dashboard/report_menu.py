"""The ways out: reports, figures, tables and the saved analysis."""

from __future__ import annotations

from functools import partial

import ipywidgets

from ...report.markup import Content, tag
from ..kit.browser.pacing import PACING
from ..kit.views.controls import row
from ..kit.views.view import View
from .downloads import Downloads


class ReportMenu(View):
    """Buttons that download the report as HTML or for Word, and save the figures, tables and analysis."""

    _key = "reports"
    _is_open = False

    def _build(self) -> list[ipywidgets.Widget]:
        self._frame.minds_place = False
        return super()._build()

    def _state_changed(self) -> None:
        if PACING.is_sliding:  # it shows no result
            PACING.put_off(self._frame.refresh)
        else:
            super()._state_changed()

    def _render(self) -> Content:
        controls, downloads = self._controls, Downloads(self._controls, self._frame)
        toggle = partial(setattr, self, "_is_open", not self._is_open)
        save = controls.button("drawer/save", "Save", toggle, aria_expanded=str(self._is_open).lower())
        return tag(
            "div.hm-top",
            row(save, downloads.report()),
            controls.message("download"),
            tag("div.hm-drawer", downloads.others(), hidden=not self._is_open),
        )
