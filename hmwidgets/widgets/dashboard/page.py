"""The whole analysis on one page, grouped by the questions that people ask."""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import ipywidgets

from ...core import checks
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
from ..explorers.sequential import SequentialDesignExplorer
from ..kit.controls import fold, row
from ..kit.explorer import Explorer
from ..kit.frame import Frame, Setting, frame_of
from ..kit.traits import one_of, shared
from ..kit.view import View
from .editor import Editor
from .loader import Loader
from .overview import Overview

EXPLORERS: dict[str, type[Explorer]] = {
    "region": RejectionRegionExplorer,
    "bounds": BoundsTable,
    "effect": PValueFunctionPlot,
    "sensitivity": SensitivityExplorer,
    "planner": NextTrialPlanner,
    "sequential": SequentialDesignExplorer,
    "power": PowerExplorer,
    "null": NullDistributionLab,
}
_QUESTIONS = {
    "evidence": ("Is the evidence enough?", ("region", "bounds")),
    "effect": ("How large is the effect?", ("effect",)),
    "fragility": ("How fragile is it?", ("sensitivity",)),
    "next": ("What must the next trial show?", ("planner", "sequential")),
    "rules": ("How do the rules compare?", ("power", "null")),
}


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

    def explorer(self, name: str) -> Any:
        """One of its widgets: region, bounds, effect, sensitivity, planner, sequential, power or null."""
        if checks.choice("name", name, EXPLORERS) not in self._explorers:
            self._explorers[name] = EXPLORERS[name](state=self.state, _hidden=True)
            self._frame.parts[name] = frame_of(self._explorers[name])
        return self._explorers[name]

    def load(self, path: str | os.PathLike[str]) -> None:
        """Open a table or a saved analysis, as the page's own button does."""
        self._loader.load(read_file(path, saved.MAX_SAVED_BYTES), os.path.basename(path))

    def _build(self) -> list[ipywidgets.Widget]:
        self._explorers: dict[str, Explorer] = {}
        self._loader = Loader(self.state, partial(open_saved, self))
        self._parts = [self._loader, Overview(state=self.state), Editor(state=self.state)]
        self._stage = ipywidgets.VBox(_dom_classes=["hm-stage"])
        self.add_class("hm-dashboard")
        return [*self._parts, self._panel, self._stage]

    def _download(self, what: str, file_format: str) -> None:
        if self._store.problem is not None:
            raise InputError("There is nothing to download until the table can be read.")
        if self._store.open_direction is not None and what != "analysis":
            raise InputError("Say first which direction is benefit.")
        analysis, views = self.state.analysis, chosen_views(self)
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
            name: (figures.FIGURES[name], figures.FORMATS) for name in figures.available(self._store.latest)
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
        in_view = [self.explorer(name) for name in _QUESTIONS[self.question][1]]
        if self._store.open_direction is not None:
            in_view = []
        for explorer in self._explorers.values():
            frame_of(explorer).place(in_sight=explorer in in_view, in_app=self._frame.in_app)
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
            tag("nav.hm-questions", questions, aria_label="Questions", hidden=not in_view),
        ]

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            for part in (*self._parts, *self._explorers.values(), self._stage.layout, self._stage):
                part.close()
        super().close()


def chosen_views(dashboard: Dashboard) -> dict[str, dict[str, Any]]:
    """The settings that the user chose for the page and for each explorer."""
    return {name: dict(frame.chosen) for name, frame in _frames(dashboard).items() if frame.chosen}


def open_saved(dashboard: Dashboard, opened: saved.Saved) -> None:
    store = frame_of(dashboard).store
    with store.all_or_nothing():
        store.open(opened.analysis)
        for name in opened.views.keys() - {"dashboard"}:
            dashboard.explorer(name)
        for name, frame in _frames(dashboard).items():
            frame.take_settings(opened.views.get(name, {}))


def _frames(dashboard: Dashboard) -> dict[str, Frame]:
    frame = frame_of(dashboard)
    return {**frame.parts, "dashboard": frame}
