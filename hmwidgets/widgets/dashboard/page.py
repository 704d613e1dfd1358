"""The whole analysis on one page, grouped by the questions that people ask."""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import ipywidgets

from ...core import checks
from ...core.analysis import settings_of
from ...core.checks import InputError
from ...data import saved
from ...data.reader import read_file
from ...report import document, exports, figures
from ...report.markup import Content, tag
from ...report.words import sentences
from ..explorers.bounds import BoundsTable
from ..explorers.effect import PValueFunctionPlot
from ..explorers.null_lab import NullDistributionLab
from ..explorers.planner import NextTrialPlanner
from ..explorers.power import PowerExplorer
from ..explorers.region import RejectionRegionExplorer
from ..explorers.sensitivity import SensitivityExplorer
from ..kit.controls import fold, row
from ..kit.explorer import Explorer
from ..kit.traits import Setting, one_of, shared
from ..kit.view import View
from .editor import Editor
from .loader import Loader
from .overview import Overview

_QUESTIONS: dict[str, tuple[str, tuple[type[Explorer], ...]]] = {
    "evidence": ("Is the evidence enough?", (RejectionRegionExplorer, BoundsTable)),
    "effect": ("How large is the effect?", (PValueFunctionPlot,)),
    "fragility": ("How fragile is it?", (SensitivityExplorer,)),
    "next": ("What must the next trial show?", (NextTrialPlanner,)),
    "rules": ("How do the rules compare?", (PowerExplorer, NullDistributionLab)),
}
EXPLORERS = {kind._key: kind for _, kinds in _QUESTIONS.values() for kind in kinds}


class Dashboard(View):
    """The verdict, an editable table and every explorer, on one state.

    Attributes
    ----------
    question
        The section in view: ``"evidence"``, ``"effect"``, ``"fragility"``, ``"next"`` or ``"rules"``.
    alpha, weights, method
        As in ``analyze``; the others are on ``state``.
    """

    question = Setting("evidence", one_of(*_QUESTIONS))
    alpha = shared("alpha")
    weights = shared("weights")
    method = shared("method")

    _in_app = False

    def explorer(self, name: str) -> Any:
        """One of the page's widgets: region, bounds, effect, sensitivity, planner, power or null."""
        if checks.choice("name", name, EXPLORERS) not in self._explorers:
            self._explorers[name] = EXPLORERS[name](state=self.state, _hidden=True)
        return self._explorers[name]

    def load(self, path: str | os.PathLike[str]) -> None:
        """Open a table or a saved analysis, as the page's own button does."""
        self._loader.load(read_file(path, saved.MAX_SAVED_BYTES), os.path.basename(path))

    def _build(self) -> list[ipywidgets.Widget]:
        self._explorers: dict[str, Explorer] = {}
        self._loader = Loader(self.state, self._open_saved)
        self._parts = [self._loader, Overview(state=self.state), Editor(state=self.state)]
        self._stage = ipywidgets.VBox(_dom_classes=["hm-stage"])
        self.add_class("hm-dashboard")
        return [*self._parts, self._panel, self._stage]

    def _views(self) -> dict[str, dict[str, Any]]:
        views = {"dashboard": self, **self._explorers}
        return {name: dict(view._chosen) for name, view in views.items() if view._chosen}

    def _open_saved(self, opened: saved.Saved) -> None:
        with self.state._all_or_nothing():
            self.state._layout = None
            self.state.update(trials=opened.analysis.trials, **settings_of(opened.analysis))
            for name in {*opened.views, *self._explorers} - {"dashboard"}:
                self.explorer(name)._take_settings(opened.views.get(name, {}))
            self._take_settings(opened.views.get("dashboard", {}))

    def _download(self, what: str, file_format: str) -> None:
        if self.state._problem is not None:
            raise InputError("There is nothing to download until the table can be read.")
        analysis, views = self.state.analysis, self._views()
        if what == "report":
            content = document.report_html(analysis, views).encode()
        elif what == "analysis":
            content = saved.dumps(saved.Saved(analysis, views)).encode()
        elif what == "tables":
            content = exports.tables_file(analysis, file_format)
        else:
            content = figures.render(analysis, figures.picture(analysis, what, views), file_format)
        self._panel.download(f"hmwidgets-{what}.{file_format}", content)

    def _downloads(self) -> Content:
        def button(what: str, file_format: str, label: str, **attributes: Any) -> Content:
            action = partial(self._download, what, file_format)
            return self._controls.button(f"download/{what}.{file_format}", label, action, **attributes)

        files: dict[str, tuple[str, tuple[str, ...]]] = {
            name: (figures.FIGURES[name], figures.FORMATS) for name in figures.available(self.state._analysis)
        }
        files["tables"] = "Tables", exports.TABLE_FORMATS
        lines = [
            row(
                tag("span.hm-file", title),
                [button(what, kind, kind.upper(), aria_label=f"{title} as {kind.upper()}") for kind in kinds],
            )
            for what, (title, kinds) in files.items()
        ]
        return tag(
            "div.hm-downloads",
            row(
                button("report", "html", "Download the report", data_primary=True),
                button("analysis", "json", "Save the analysis"),
            ),
            fold("Figures and tables", lines),
            self._controls.message("download"),
        )

    def _render(self) -> Content:
        in_view = [self.explorer(kind._key) for kind in _QUESTIONS[self.question][1]]
        for explorer in self._explorers.values():
            changed = (explorer._in_sight, explorer._in_app) != (explorer in in_view, self._in_app)
            explorer._in_sight, explorer._in_app = explorer in in_view, self._in_app
            if changed:
                explorer._refresh()
        self._stage.children = in_view
        questions = [
            self._controls.button(
                f"question/{key}",
                label,
                partial(setattr, self, "question", key),
                aria_pressed=str(key == self.question).lower(),
            )
            for key, (label, _) in _QUESTIONS.items()
        ]
        return [
            self._downloads(),
            tag("p.hm-small", sentences.CAVEAT),
            tag("nav.hm-questions", questions, aria_label="Questions"),
        ]

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            for part in (*self._parts, *self._explorers.values(), self._stage.layout, self._stage):
                part.close()
        super().close()
