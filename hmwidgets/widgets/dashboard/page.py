"""The whole analysis on one page, grouped by the questions that people ask."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, cast

import ipywidgets

from ...core import checks
from ...core.checks import InputError
from ...report import figure_list
from ...report.markup import Content, tag, unbroken
from ...report.renderers import svg
from ...report.summaries import comparison_table, trials_table
from ...report.words import absolute, applies
from ...report.words.verdict import in_short, verdict
from ..explorers.absolute import AbsoluteEffectPlot
from ..explorers.listing import EXPLORERS
from ..kit.contract.declaration import Declaration, check_renderer, usual_renderer
from ..kit.contract.registry import REGISTERED
from ..kit.state.state import State
from ..kit.state.traits import Level, MaybeWord, Weights, Word, observable, shared
from ..kit.views.controls import fold
from ..kit.views.frame import Option, Setting, frame_of
from ..kit.views.widget import BaseWidget
from .forest_plot import ForestPlot
from .outcomes import OutcomesOverview, state_on
from .questions import picture_labels, pictures_for, questions
from .report_menu import ReportMenu
from .trial_editor import TrialEditor
from .verdict_card import VerdictCard

TITLE = "Do these trials, together, show benefit?"
_SUBTITLE = "The harmonic mean test: any number of trials, and each must be convincing."


# How it sets its explorers up: their options, and their settings' defaults.
_OPTIONS = {"budget": {"follows_verdict": True}}
_DEFAULTS = {"region": {"full_figure": False}}


def _known(argument: str, name: Any, options: Collection[str]) -> str:
    try:
        return checks.choice(argument, name, options)
    except InputError as error:
        advice = (
            "If it is someone's own explorer, it is not registered here: run their register_explorer first."
        )
        raise InputError(f"{error} {advice}", argument) from None


def _check_question(name: str, value: Any) -> str:
    return _known(name, value, questions())


def _check_picture(name: str, value: Any) -> str | None:
    return None if value is None else _known(name, value, picture_labels())


def _explorer_names() -> tuple[str, ...]:
    return (*EXPLORERS, *REGISTERED)


class Dashboard(BaseWidget):
    """The verdict, an editable table and every explorer, on one state.

    Attributes
    ----------
    question
        The section in view: ``"evidence"``, ``"effect"``, ``"fragility"``, ``"next"``,
        ``"replication"`` or ``"rules"``.
    picture
        Which of that question's explorers is in view, by its name in ``explorer``; None for its first.
    alpha, weights, method
        As in ``analyze``; the others are on ``state``.
    outcome
        Of several outcomes, the name of the one that is open; None for their overview.
    renderer
        For its explorers: ``"bqplot"`` or ``"svg"``.
    """

    _key = "dashboard"
    _shows_all = False  # even the explorers that have nothing to say about these trials

    question: Word = Setting("evidence", _check_question)
    picture: MaybeWord = Setting(None, _check_picture)
    alpha: Level = shared("alpha")
    weights: Weights = shared("weights")
    method: Word = shared("method")
    outcome: MaybeWord = shared("outcome")
    renderer: Word = Option(usual_renderer, check_renderer)

    @observable
    def sentence(self) -> str:
        """The verdict in words, or why there is none."""
        if self._store.in_overview:
            return self._outcomes.sentence
        return str(self._store.problem or verdict(self._store.latest))

    def explorer(self, name: str) -> Any:
        """The explorer with this ``name``: absolute, budget, region, bounds, count, effect, sensitivity,
        planner, sequential, replication, power, null or repeats. Or one that you have registered.
        """
        self._outputs.reopen()
        if name == "absolute":
            return self._absolute
        name = _known("name", name, _explorer_names())
        kind = REGISTERED[name].kind if name in REGISTERED else EXPLORERS[name]
        earlier = self._explorers.get(name)
        if type(earlier) is not kind:  # it is new, or has been registered again
            options = _OPTIONS.get(name, {})
            explorer = kind(
                state=self.state,
                _hidden=True,
                _in_app=self._frame.in_app,
                _host=self._frame,
                renderer=self.renderer,
                **cast(Any, options),
            )
            frame_of(explorer).defaults = _DEFAULTS.get(name, {})
            self._explorers[name] = explorer
            self._frame.add_part(name, frame_of(explorer))
            if earlier is not None:
                earlier.close()
        return self._explorers[name]

    def load(self, path: str | os.PathLike[str]) -> None:
        """Open the table or saved analysis at ``path``, as the page's own button does."""
        self._loader.load(path)

    def _build(self) -> list[ipywidgets.Widget]:
        self._explorers: dict[str, Declaration] = {}
        self._renderer_used = self.renderer
        self._frame.make_part = self.explorer
        self._frame.part_names = _explorer_names()
        self._frame.keeps_by_outcome = True
        self._frame.minds_place = False
        state, own = self.state, dict[str, Any](_in_app=self._frame.in_app, _host=self._frame)
        self._loader = TrialEditor(state, title=TITLE, subtitle=_SUBTITLE, parts=("open", "undo"), **own)
        self._outcomes = OutcomesOverview(state, _hidden=True, **own)
        editor = TrialEditor(state, parts=("check", "edit"), **own)
        card, settings = VerdictCard(state, **own), VerdictCard(state, parts=("settings",), **own)
        self._absolute = AbsoluteEffectPlot(state, compact=True, **own)
        self._frame.add_part("absolute", frame_of(self._absolute))
        forest, reports = ForestPlot(state, parts=("plot", "notes"), **own), ReportMenu(state, **own)
        self._parts = [self._loader, card, self._absolute, forest, settings, editor, self._outcomes, reports]
        top = ipywidgets.Box([self._loader, reports], _dom_classes=["hm-top"])
        columns = [
            ipywidgets.Box(views, _dom_classes=["hm-column"])
            for views in ([card, self._absolute], [forest, settings])
        ]
        overview = ipywidgets.Box(columns, _dom_classes=["hm-overview", "hm-steady"])
        self._stage = ipywidgets.VBox(_dom_classes=["hm-stage"])
        self._boxes = top, *columns, overview, self._stage
        self.add_class("hm-dashboard")
        return [top, self._outcomes, overview, editor, self._panel, self._stage]

    def close(self) -> None:
        for part in getattr(self, "_parts", ()):
            self._store.remove_asker(part)
        super().close()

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
        how = "" if self._store.latest.side_effect else ", tested alone"
        return tag(f"p.hm-{look}", opened and f"{opened}{how}: ", tag("strong", unbroken(text)))

    def _picture(self) -> str:
        offered = pictures_for(self.question, self._store.latest)
        return self.picture if self.picture in offered else offered[0]

    def _ask(self, question: str) -> None:
        self.question, self.picture = question, None

    def _tabs(self, name: str, labels: dict[str, str], chosen: str, choose: Callable[[str], None]) -> Content:
        return [
            self._controls.button(
                f"{name}/{key}", label, partial(choose, key), aria_pressed=str(key == chosen).lower()
            )
            for key, label in labels.items()
        ]

    def _navigation(self) -> Content:
        asked = {
            key: label
            for key, (label, _) in questions().items()
            if key != "replication" or key == self.question or len(self.state.trials) == 2
        }
        pictures = {name: picture_labels()[name] for name in pictures_for(self.question, self._store.latest)}
        return [
            tag(
                "nav.hm-questions",
                self._tabs("question", asked, self.question, self._ask),
                aria_label="Questions",
            ),
            tag(
                "nav.hm-pictures",
                self._tabs("picture", pictures, self._picture(), partial(setattr, self, "picture")),
                aria_label="Pictures",
                hidden=len(pictures) == 1,
            ),
        ]

    def _aside(self, reason: str) -> Content:
        """Why the picture has nothing to say about these trials, or what it is about instead."""
        analysis, lines = self._store.latest, list[Content]()
        if reason:
            label = "Hide the picture" if self._shows_all else "Show the picture anyway"
            toggle = partial(setattr, self, "_shows_all", not self._shows_all)
            lines += [tag("p", reason), self._controls.button("show_all", label, toggle)]
        elif self.picture is None and self.question != "evidence":
            passed_over = applies.why_not(questions()[self.question][1][0], analysis)
            lines += [tag("p", passed_over)] if passed_over else []
        if self.question == "rules" and (text := applies.about_rules(analysis)):
            table = comparison_table(analysis.compare()).to_html()
            lines += [tag("p", text), fold("What each rule makes of your trials", table)]
        return tag("div.hm-aside.hm-result", lines) if lines else None

    def _render(self) -> Content:
        name = "" if self._has_no_result or self._store.latest.side_effect else self._picture()
        reason = name and applies.why_not(name, self._store.latest)
        in_view = [self.explorer(name)] if name and (self._shows_all or not reason) else []
        if self._renderer_used != self.renderer:
            self._renderer_used = self.renderer
            for explorer in self._explorers.values():
                explorer.renderer = self.renderer
        frame_of(self._outcomes).place(in_sight=True)
        for explorer in self._explorers.values():
            frame_of(explorer).place(in_sight=explorer in in_view)
        self._stage.children = in_view
        # The loader says what became of a link, at the top of the page.
        self._panel.actions["link"] = partial(frame_of(self._loader).panel.act, "link")
        return [
            tag(
                "div.hm-ticker.hm-result", self._ticker(), aria_hidden="true", hidden=self._store.in_overview
            ),
            [self._navigation(), self._aside(reason)] if name else None,
        ]

    def _inner_widgets(self) -> list[ipywidgets.Widget]:
        views = (*self._parts, *self._explorers.values())
        return [
            *(widget for view in views for widget in frame_of(view).outputs.widgets()),
            *(widget for box in self._boxes for widget in (box.layout, box)),
        ]

    def _still(self) -> Content:
        from ...report import figures  # only a notebook needs them

        if self._store.in_overview:
            return frame_of(self._outcomes).outputs.still()
        if self._store.asks_about_table:
            return tag("p", "No verdict yet: the page still had a question about the table.")
        analysis = self._store.latest
        names = [name for name in ("absolute", "forest") if name in figure_list.available(analysis)]
        pictures = [
            svg.picture_html(figures.picture(analysis, name), figure_list.FIGURES[name]) for name in names
        ]
        table = None if "forest" in names else trials_table(analysis).to_html()
        in_view = [frame_of(explorer).outputs.still() for explorer in self._stage.children]
        size = absolute.in_one_paragraph(analysis)
        return [verdict(analysis).to_html(), tag("p", size), pictures, table, in_view]
