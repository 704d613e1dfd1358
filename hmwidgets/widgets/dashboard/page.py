"""The whole analysis on one page, grouped by the questions that people ask."""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import ipywidgets

from ...core import checks
from ...core.overall import FEW
from ...data import saved
from ...data.reader import read_file
from ...report import figures
from ...report.markup import Content, tag
from ...report.renderers import svg
from ...report.summaries import comparison_table, trials_table
from ...report.words import applies
from ...report.words.verdict import count_stands_in, in_short, verdict
from ..explorers.listing import EXPLORERS
from ..kit.explorer import Explorer
from ..kit.state.state import State
from ..kit.state.traits import Level, MaybeWord, Weights, Word, observable, one_of, shared
from ..kit.views.frame import Setting, frame_of
from ..kit.views.view import View
from .editor import Editor
from .loader import Loader
from .outcomes import OutcomesOverview, state_on
from .overview import Overview

_QUESTIONS = {
    "evidence": ("Is the evidence enough?", ("region", "bounds")),
    "effect": ("How large is the effect?", ("effect",)),
    "fragility": ("How fragile is it?", ("sensitivity", "count")),
    "next": ("What must the next trial show?", ("planner", "sequential")),
    "replication": ("Did it replicate?", ("replication",)),
    "rules": ("How do the rules compare?", ("power", "null")),
}


class Dashboard(View):
    """The verdict, an editable table and every explorer, on one state.

    Attributes
    ----------
    question
        The section in view: ``"evidence"``, ``"effect"``, ``"fragility"``, ``"next"``,
        ``"replication"`` or ``"rules"``.
    alpha, weights, method
        As in ``analyze``; the others are on ``state``.
    outcome
        Of several outcomes, the name of the one that is open; None for their overview.
    """

    _key = "dashboard"
    _shows_all = False  # even the explorers that have nothing to say about these trials

    question: Word = Setting("evidence", one_of(*_QUESTIONS))
    alpha: Level = shared("alpha")
    weights: Weights = shared("weights")
    method: Word = shared("method")
    outcome: MaybeWord = shared("outcome")

    @observable
    def sentence(self) -> str:
        """The verdict in words, or why there is none."""
        if self._store.in_overview:
            return self._outcomes.sentence
        return str(self._store.problem or verdict(self._store.latest))

    def explorer(self, name: str) -> Any:
        """The explorer with this ``name``: budget, region, bounds, count, effect, sensitivity, planner,
        sequential, replication, power, null or repeats.
        """
        self._outputs.reopen()
        if checks.choice("name", name, EXPLORERS) not in self._explorers:
            self._explorers[name] = EXPLORERS[name](
                state=self.state, _hidden=True, _in_app=self._frame.in_app, _host=self._frame
            )
            self._frame.add_part(name, frame_of(self._explorers[name]))
        return self._explorers[name]

    def load(self, path: str | os.PathLike[str]) -> None:
        """Open the table or saved analysis at ``path``, as the page's own button does."""
        self._loader.load(read_file(path, saved.MAX_SAVED_BYTES), os.path.basename(path))

    def _build(self) -> list[ipywidgets.Widget]:
        self._explorers: dict[str, Explorer] = {}
        self._frame.make_part = self.explorer
        self._frame.keeps_by_outcome, self._frame.minds_place = True, False
        self._loader = Loader(self.state, self._frame)
        self._outcomes = OutcomesOverview(state=self.state, _hidden=True, _in_app=self._frame.in_app)
        overview = Overview(state=self.state, _in_app=self._frame.in_app)
        self._parts = [self._loader, overview, Editor(state=self.state), self._outcomes]
        self._stage = ipywidgets.VBox(_dom_classes=["hm-stage"])
        self.add_class("hm-dashboard")
        return [self._loader, self._outcomes, *self._parts[1:3], self._panel, self._stage]

    def _new_state(self, trials: Any) -> State:
        return state_on(trials)

    @property
    def _has_no_result(self) -> bool:
        return self._store.asks_about_table or self._store.in_overview

    def _ticker(self) -> Content:
        """The verdict in one line, which stays in view while the user scrolls."""
        if self._store.asks_about_table:
            return tag("p.hm-open", "No verdict yet")
        look, text = in_short(self._store.latest)
        opened = self._store.opened
        return tag(f"p.hm-{look}", opened and f"{opened}, tested alone: ", tag("strong", text))

    def _split(self) -> tuple[list[str], Content]:
        """The explorers that answer the question for these trials, and why the others do not."""
        names, analysis = _QUESTIONS[self.question][1], self._store.latest
        if self.question == "evidence" and len(analysis.trials) > FEW:
            names = ("count", *names)
        reasons = {name: applies.why_not(name, analysis) for name in names}
        lines: list[Content] = [tag("p", text) for text in dict.fromkeys(filter(None, reasons.values()))]
        if lines:
            label = "Hide those pictures" if self._shows_all else "Show those pictures anyway"
            lines.append(
                self._controls.button(
                    "show_all", label, partial(setattr, self, "_shows_all", not self._shows_all)
                )
            )
        if self.question == "rules" and (text := applies.about_rules(analysis)):
            lines += [tag("p", text), comparison_table(analysis.compare()).to_html()]
        shown = [name for name in names if self._shows_all or not reasons[name]]
        return shown, tag("div.hm-aside.hm-result", lines) if lines else None

    def _render(self) -> Content:
        names, aside = ([], None) if self._has_no_result else self._split()
        in_view = [self.explorer(name) for name in names]
        frame_of(self._outcomes).place(in_sight=True)
        for explorer in self._explorers.values():
            frame_of(explorer).place(in_sight=explorer in in_view)
        self._stage.children = in_view
        questions = [
            self._controls.button(
                f"question/{key}",
                label,
                partial(setattr, self, "question", key),
                aria_pressed=str(key == self.question).lower(),
            )
            for key, (label, _) in _QUESTIONS.items()
            if key != "replication" or key == self.question or len(self.state.trials) == 2
        ]
        return [
            tag(
                "div.hm-ticker.hm-result",
                self._ticker(),
                aria_hidden="true",
                hidden=self._store.in_overview,
            ),
            tag(
                "nav.hm-questions",
                questions,
                aria_label="Questions",
                hidden=self._has_no_result,
            ),
            aside,
        ]

    def _inner_widgets(self) -> list[ipywidgets.Widget]:
        views = (*self._parts, *self._explorers.values())
        return [
            *(widget for view in views for widget in frame_of(view).outputs.widgets()),
            self._stage.layout,
            self._stage,
        ]

    def _still(self) -> Content:
        if self._store.in_overview:
            return frame_of(self._outcomes).outputs.still()
        if self._store.asks_about_table:
            return tag("p", "No verdict yet: the page still had a question about the table.")
        analysis = self._store.latest
        names = [
            name
            for name in ("count" if count_stands_in(analysis) else "budget", "forest")
            if name in figures.available(analysis)
        ]
        pictures = [
            svg.picture_html(figures.picture(analysis, name), figures.FIGURES[name]) for name in names
        ]
        table = None if "forest" in names else trials_table(analysis).to_html()
        in_view = [frame_of(explorer).outputs.still() for explorer in self._stage.children]
        return [verdict(analysis).to_html(), pictures, table, in_view]
