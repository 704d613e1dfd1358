"""The top of the dashboard: the verdict, the budget, the trials and the settings that they rest on."""

from __future__ import annotations

from collections import Counter

from ...core.analysis import Analysis
from ...core.small_samples import SMALL_SAMPLE, is_offered
from ...core.trials import real
from ...report.markup import Content, Html, tag
from ...report.pictures.gist import gist_of
from ...report.renderers.forest_table import forest_table
from ...report.words import notes, numbers, sentences
from ...report.words.verdict import count_stands_in, verdict
from ..kit.views.controls import Controls, fold, row
from ..kit.views.doubts import answers
from ..kit.views.history_bar import restore_button
from ..kit.views.view import View
from .naming import naming
from .table_check import all_doses, benefit_menu, table_check


class Overview(View):
    def _echo(self) -> Html:
        echo = self._store.reading.first_row if self._store.reading else ""
        return tag("p.hm-echo", echo and f"Is this right? {echo}")

    def _settings(self) -> Content:
        controls = Controls(self._panel, self.state)
        return tag(
            "div.hm-settings",
            row(controls.standard(), benefit_menu(controls, self._store)),
            fold(
                "Method, weights, margin and α",
                self._frame.sight.part("settings", lambda: self._rarer(controls)),
            ),
        )

    def _rarer(self, controls: Controls) -> Content:
        state = self.state
        sources = {"reported": "Reported p-values, if any", "estimates": "The estimates"}
        if is_offered(state.trials):
            sources[SMALL_SAMPLE] = "The arms' data, by small-sample tests"
        return [
            row(
                controls.select("method", "Method", sentences.method_titles(len(state.trials), state.alpha)),
                controls.select("use", "Test", sources),
            ),
            row(controls.weights(), controls.own_weights()),
            row(controls.margin(), controls.heterogeneity()),
            controls.alpha(),
            controls.checkbox("planned", "This analysis was planned before the results were known"),
        ]

    def _bar(self, analysis: Analysis) -> Html:
        title, bar, words = gist_of(analysis)
        has_app = self._frame.in_app and not count_stands_in(analysis)
        link = tag("a", "Try it with sliders", href="budget.ipynb", target="_blank") if has_app else None
        return tag("div.hm-costs.hm-result", tag("h2", title), bar, tag("p", words, " ", link))

    def _trials(self, analysis: Analysis) -> Content:
        trials = analysis.trials
        remarks = [*filter(None, [self._store.work.part.reset_note]), *notes.remarks(analysis)]
        urgent = tuple(text for text in remarks if text.startswith(notes.URGENT))
        others = [*(text for text in remarks if text not in urgent), *trials.reading]
        return [
            forest_table(analysis),
            tag("p.hm-small", trials.citation and f"Source: {trials.citation}"),
            tag("p.hm-echo") if trials.citation else self._echo(),
            notes.notes_html(urgent),
            naming(self._controls, self._store, trials.topic),
            fold(
                f"How the table was read: {self._gist(analysis)}",
                self._frame.sight.part("notes", lambda: notes.notes_html((*others, sentences.CAVEAT))),
            ),
        ]

    def _gist(self, analysis: Analysis) -> str:
        trials, kinds = analysis.trials, Counter(self._store.table.cells.kinds.values())
        read = len(self._store.reading.recipe.rows) if self._store.reading else len(real(trials))
        left_out = kinds["pooled"] + kinds["unticked"] + kinds["trial"] - read
        parts = [
            numbers.count(len(trials), "trial"),
            f"{sentences.measure_name(trials)}s" if trials.measure else "p-values",
            f"{numbers.count(left_out, 'row')} left out" if left_out > 0 else "",
            "some columns not used"
            if any(line.startswith("Columns not used") for line in trials.reading)
            else "",
            f"{len(analysis.confirmed)} confirmed" if analysis.confirmed else "",
        ]
        return " · ".join(filter(None, parts))

    def _render(self) -> Content:
        anchor = tag("div.hm-anchor")  # while it is out of sight, the short verdict shows
        if self._store.in_overview:
            return anchor
        if self._store.asks_about_table:
            return anchor, tag("div.hm-answer", table_check(self._controls, self._store))
        analysis = self._store.latest
        buttons = [answers(self._controls, self._store, doubt) for doubt in analysis.doubts]
        shares_patients = any(doubt.kind == "independence" for doubt in analysis.doubts)
        doses = all_doses(self._controls, self._store) if shares_patients else None
        return anchor, tag(
            "div.hm-overview.hm-steady",
            tag(
                "div.hm-answer.hm-result",
                verdict(analysis).to_html(buttons, brief=True),
                self._controls.message("answer"),
                doses,
                restore_button(self._controls, self._store),
            ),
            self._bar(analysis),
            tag("div.hm-data.hm-result", self._trials(analysis)),
            self._settings(),
        )
