"""The top of the dashboard: the verdict, the trial table and the settings that they rest on."""

from __future__ import annotations

from ...core.analysis import Analysis, workings
from ...core.doubts import Doubt
from ...core.levels import parse_weights
from ...data.doubts.benefit import DEFAULTED
from ...report.markup import Content, Html, tag
from ...report.summaries import trials_table
from ...report.words import numbers, sentences
from ..kit.controls import Controls, fold, row
from ..kit.doubts import answers, offer_buttons
from ..kit.view import View


class Overview(View):
    def _problem(self) -> Html:
        first, *rest = str(self._store.problem).split("\n")
        return tag(
            "div.hm-verdict.hm-problem",
            tag("p.hm-headline", "No verdict yet: the table below needs your attention.", role="status"),
            tag("ul", tag("li", first), [tag("li", line) for line in rest], tabindex=0),
            row(
                offer_buttons(
                    self._controls, self._store, getattr(self._store.problem, "offers", ()), "question"
                )
            ),
            self._controls.message("answer"),
        )

    def _direction(self, doubt: Doubt) -> Html:
        return tag(
            "div.hm-verdict.hm-open",
            tag("p.hm-headline", "First, which result would mean that the treatment helps?", role="status"),
            tag(
                "p", "Choose as the trials planned it. The result follows, so that it cannot sway the choice."
            ),
            None if doubt.message.startswith(DEFAULTED) else tag("p", doubt.message),
            answers(self._controls, self._store, doubt),
        )

    def _echo(self) -> Html:
        echo = self._store.reading.echo if self._store.reading else ""
        return tag("p.hm-echo", echo and f"Is this right? {echo}")

    def _choose_benefit(self, benefit: str) -> None:
        self._store.read(self._store.table.source.choosing(benefit=benefit))

    def _type_weights(self, text: str) -> None:
        self.state.weights = parse_weights(text) or "equal"

    def _settings(self) -> Content:
        state = self.state
        controls = Controls(self._panel, state)
        benefit = self._store.table.source.options.benefit if self._store.problem else state.trials.benefit
        directions: dict[str | None, str] = {"lower": "Lower values", "higher": "Higher values"}
        asked = self._store.problem is not None and self._store.problem.argument == "benefit"
        if benefit is None and self._store.problem:
            directions = {None: "Choose one" if asked else "The default", **directions}
        elif benefit is None:
            directions = {None: "Small one-sided p"}
        own = "" if isinstance(state.weights, str) else ", ".join(map(numbers.typed, state.weights))
        sources = {"reported": "Reported p-values, if any", "estimates": "The estimates"}
        return tag(
            "div.hm-settings",
            row(
                controls.select(
                    "benefit", "Benefit means", directions, benefit, self._choose_benefit, asking=asked
                ),
                controls.weights(),
            ),
            controls.alpha(),
            fold(
                "Method and more",
                row(
                    controls.select(
                        "method", "Method", sentences.method_titles(len(state.trials), state.alpha)
                    ),
                    controls.select("use", "Test", sources),
                ),
                row(
                    controls.margin(),
                    controls.heterogeneity(),
                    controls.text(
                        "own_weights", "Your own weights", own, self._type_weights, "such as 2, 1, 1"
                    ),
                ),
            ),
        )

    def _trials(self, analysis: Analysis) -> Content:
        trials = analysis.trials
        return [
            trials_table(workings(analysis).tested, analysis).to_html(stacks=False),
            None if trials.citation else self._echo(),
            tag("p.hm-small", trials.citation and f"Source: {trials.citation}"),
            tag("p.hm-small", trials.reading and f"How the table was read. {' '.join(trials.reading)}"),
        ]

    def _render(self) -> Content:
        state = self.state
        if self._store.problem is not None:
            return tag(
                "div.hm-overview.hm-steady",
                tag("div.hm-answer", self._problem()),
                tag("div.hm-data"),
                self._settings(),
            )
        if (direction := self._store.open_direction) is not None:
            return tag("div.hm-overview.hm-steady", tag("div.hm-answer", self._direction(direction)))
        analysis = state.analysis
        buttons = [answers(self._controls, self._store, doubt) for doubt in analysis.doubts]
        restore = self._controls.button(
            "restore", "Restore the real data", state.restore, hidden=state.trials.original is None
        )
        return tag(
            "div.hm-overview.hm-steady",
            tag(
                "div.hm-answer.hm-result",
                sentences.verdict(analysis).to_html(buttons),
                self._controls.message("answer"),
                sentences.notes_html(
                    tuple(filter(None, (self._store.reset_note, *sentences.remarks(analysis))))
                ),
                restore,
            ),
            tag("div.hm-data.hm-result", self._trials(analysis)),
            self._settings(),
        )
