"""Move any trial's result and watch every method respond."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import checks
from ...core.analysis import Analysis, Comparison, workings
from ...core.checks import InputError
from ...core.methods import paper_methods
from ...core.selection import MOST_ATTEMPTS
from ...core.sensitivity import Sensitivity, sensitivity
from ...core.trials import real, trial_index
from ...data.examples import example_key
from ...data.origin import table_of
from ...extend import Drag, Explorer, View
from ...extend.scales import STRENGTH, Scale
from ...extend.traits import (
    Derived,
    Number,
    Position,
    Setting,
    Whole,
    Words,
    observable,
    own_pvalue,
    rounded_p,
    some_methods,
)
from ...report.markup import Content, tag
from ...report.pictures import fragility
from ...report.pictures.scene import rows_remark
from ...report.summaries import comparison_table, sensitivity_table
from ...report.tables import Table
from ...report.words import numbers, selection, sentences

_ATTEMPTS = Scale((*range(1, 21), 25, 30, 40, 50, 70, 100))


def _write_p(explorer: SensitivityExplorer, p: Any) -> None:
    explorer.pin("trial")  # the focus stays, even if this is no longer the weakest
    explorer.move_trials({explorer.trial: p})


def _write_attempts(explorer: SensitivityExplorer, count: Any) -> None:
    explorer.pin("trial")
    counts = workings(explorer.analysis).attempts.tolist()
    counts[explorer.trial] = checks.whole("attempts", count, 1, MOST_ATTEMPTS)
    explorer.suppose(best_of=counts)


class SensitivityExplorer(Explorer):
    """What-if changes to single trials, with tipping points, shares and leave-one-out results.

    Attributes
    ----------
    trial
        The trial in focus, by position or name; by default the weakest.
    p
        Its one-sided p-value. Setting it is a what-if change, which ``state.restore()`` undoes.
    attempts
        The number of attempts that it was the best of: its entry in ``best_of`` of ``analyze``. Setting it
        here is a what-if change too.
    alpha, methods
        The overall level and the methods drawn.
    """

    name = "sensitivity"
    heading = "What if a trial had come out differently?"
    introduction = (
        "Drag any trial's point, or pick a trial and use the slider. Its standard error stays as it is."
    )

    trial: Position = Setting(
        lambda analysis: int(np.argmin(workings(analysis).z_before)),
        lambda name, value, trials: trial_index(trials, value, name),
        about_data=True,
    )
    p: Number = Derived(lambda explorer: own_pvalue(explorer.analysis, explorer.trial), _write_p)
    attempts: Whole = Derived(
        lambda explorer: int(workings(explorer.analysis).attempts[explorer.trial]), _write_attempts
    )
    methods: Words = Setting(
        lambda analysis: paper_methods(len(analysis.trials), analysis.method), some_methods
    )

    @observable
    def results(self) -> Comparison:
        """Each drawn method's p-value and verdict."""
        return self.state.analysis.compare(self.methods)

    @observable
    def sensitivity(self) -> Sensitivity:
        return sensitivity(self.state.analysis)

    def numbers(self) -> Table:
        return sensitivity_table(self.sensitivity)

    def drags(self) -> list[Drag | None]:
        return [Drag(self._move, sideways=True), None]

    def _rows(self) -> Sequence[int]:
        return self.steady("rows", lambda: fragility.tipping_rows(self.analysis))

    def _move(self, row: int, z: float, _: float) -> None:
        self.trial = self._rows()[row]
        self.p = rounded_p(z)

    def _double(self) -> None:
        if self.p >= 0.5:
            raise InputError("Twice this p-value would not be below 1.")
        self.p *= 2

    def _double_223(self) -> None:
        self.state.restore()
        self.suppose(use="reported")
        self.trial = "223"
        self._double()

    def controls(self) -> Content:
        ui, trials = self.ui, self.state.trials
        is_carvedilol = example_key(table_of(real(trials))) == "carvedilol"
        paper = ui.button(
            "preset/223",
            ["Double trial 223's p-value", tag("small", "The paper's example")],
            self._double_223,
            hidden=not is_carvedilol,
        )
        return [
            ui.select("trial", "Trial", dict(enumerate(trials.names))),
            ui.slider("p", "Its one-sided p-value", STRENGTH),
            ui.slider("attempts", "Attempts that it was the best of", _ATTEMPTS),
            tag(
                "div.hm-presets",
                paper,
                ui.button("preset/double", "Double this p-value", self._double),
                self.ui.restore_button(),
                ui.message("preset"),
            ),
            self.ui.fold("Level", ui.alpha()),
        ]

    def _sentence(self, analysis: Analysis, result: Sensitivity) -> str:
        name, limit = (
            sentences.in_sentence(analysis.trials.names[self.trial]),
            float(result.tipping_pvalue[self.trial]),
        )
        p = sentences.p_is(sentences.outcome_texts(workings(analysis).outcome())[0])
        own = numbers.trial_pvalue(workings(analysis).unwidened.z[self.trial])
        start = (
            f"With {name} at {sentences.p_is(own)}, "
            f"{sentences.method_in_sentence(analysis.method, analysis)} gives {p}: "
            f"{sentences.standing(workings(analysis).outcome())}."
        )
        if limit in (0, 1):
            return (
                f"{start} No result of this trial alone would {'change that' if limit else 'bring success'}."
            )
        return f"{start} The verdict turns where this trial's p-value crosses {numbers.limit_value(limit)}."

    def view(self, analysis: Analysis) -> View:
        result = self.sensitivity
        axis = self.steady("axis", lambda: fragility.strength_axis(analysis))
        n = len(analysis.trials)
        guides = {"point": "Result; its line starts at the tipping point", "guide": "Threshold"}
        if analysis.trials.original is not None:
            guides["grey-dot"] = "Real result"
        said = (
            self._sentence(analysis, result),
            selection.what_would_overturn(result, self.trial),
            sentences.held_fixed(analysis),
        )
        remarks = [
            ("Leaving a trial out after seeing its result is no valid test; it only shows its influence."),
            rows_remark(len(analysis.trials)),
        ]
        return View(
            " ".join(filter(None, said)),
            [
                fragility.tipping_scene(result, axis, self._rows()),
                fragility.response_scene(analysis, self.trial, self.methods, axis),
            ],
            legend=[
                self.ui.legend(guides),
                self.ui.method_switches(paper_methods(n), sentences.method_titles(n, analysis.alpha)),
            ],
            details=[
                self.ui.lazily(
                    "trials", lambda: self.ui.table(replace(sensitivity_table(result), names_trials=n <= 12))
                ),
                self.ui.lazily("table", lambda: comparison_table(self.results).to_html()),
                tag("p.hm-small", " ".join(remarks)),
            ],
            key=sentences.curve_key(self.methods, self.alpha, n) | guides,
            curve_names=sentences.short_titles(self.methods, n, analysis.alpha),
        )
