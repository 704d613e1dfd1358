"""An original study, a sceptic and a replication."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from ...core import checks, sceptical
from ...core.analysis import Analysis, workings
from ...core.checks import InputError
from ...core.sceptical import ReplicationPlan, ScepticalResult
from ...core.selection import adjusted
from ...core.trials import Trials, made_up, to_restore, trial_index
from ...extend import Drag, Explorer, View
from ...extend.scales import POWER, RATIO, STRENGTH, even_stops, percent_scale
from ...extend.traits import (
    Derived,
    Number,
    Setting,
    Word,
    observable,
    one_of,
    own_pvalue,
    rounded_p,
    within,
)
from ...report.markup import Content, tag
from ...report.pictures import replication as pictures
from ...report.tables import Table
from ...report.words import replication as words

_MADE_UP_SIZE = 3.0


def _is_made_up(analysis: Analysis) -> bool:
    return to_restore(analysis.trials) is None


def _usual_size(explorer: ReplicationExplorer) -> float:
    analysis = explorer.analysis
    own = sceptical.own_size(analysis.trials, explorer.original or 0) if len(analysis.trials) == 2 else None
    return own or (_MADE_UP_SIZE if _is_made_up(analysis) else 1.0)


def _position(explorer: ReplicationExplorer, role: int) -> int:
    if (n := len(explorer.state.trials)) != 2:
        raise InputError(f"This picture needs two trials, an original and its replication, and not {n:,}.")
    if explorer.original is None:
        raise InputError(
            "Say which of the two studies is the original. The order of a table's rows does not show that."
        )
    return abs(role - explorer.original)


def _pvalue_of(role: int) -> Derived:
    def read(explorer: ReplicationExplorer) -> float | None:
        is_known = len(explorer.state.trials) == 2 and explorer.original is not None
        return own_pvalue(explorer.analysis, _position(explorer, role)) if is_known else None

    def write(explorer: ReplicationExplorer, p: Any) -> None:
        explorer.move_trials({_position(explorer, role): p})

    return Derived(read, write)


class ReplicationExplorer(Explorer):
    """The sceptical test of an original study and its replication; see ``sceptical_test``.

    Attributes
    ----------
    original
        The original study, by position or name. Real trials get no result until it is set.
    p_original, p_replication
        Their one-sided p-values. Setting or dragging them is a what-if change.
    relative_size
        The replication's size over the original's. Changing it leaves both p-values as they are.
    kind
        ``"controlled"``, ``"golden"`` or ``"nominal"``.
    power, shrinkage
        For the plans, as in ``plan_replication``.
    alpha
        The overall level. The sceptical p-value is compared with its square root.
    """

    name = "replication"
    heading = "Does the replication convince a sceptic?"
    introduction = (
        "A sceptic believes in no effect just firmly enough to dismiss the original. The replication "
        "succeeds "
        "if it lands beyond what that sceptic predicts. Drag either result."
    )
    ignores = ("level", "method", "weights", "heterogeneity")
    is_about_verdict = False

    original: Derived[int | None, int | str | None] = Setting(
        lambda analysis: 0 if _is_made_up(analysis) else None,
        lambda name, value, trials: None if value is None else trial_index(trials, value, name),
        about_data=True,
    )
    p_original: Number = _pvalue_of(0)
    p_replication: Number = _pvalue_of(1)
    relative_size: Number = Setting(
        _usual_size,
        lambda name, value, _: checks.number(name, value, 0.001, 1000, closed=True),
        what_if=lambda analysis: analysis.trials.se is not None,
        about_data=True,
        follows_view=True,
    )
    kind: Word = Setting("controlled", one_of(*sceptical.KINDS))
    power: Number = Setting(0.8, within(0.05, 0.9999))
    shrinkage: Number = Setting(0.0, within(0, 1))

    def _test(self, kind: str) -> ScepticalResult:
        original, is_own = (
            _position(self, 0),
            self.state.trials.se is not None and not self.is_set("relative_size"),
        )
        size = None if is_own else self.relative_size
        return sceptical.sceptical_test(
            self.state.analysis, kind=kind, alpha=math.sqrt(self.alpha), original=original, relative_size=size
        )

    @observable
    def result(self) -> ScepticalResult:
        """The sceptical test of the chosen kind."""
        return self._test(self.kind)

    def _plans(self, result: ScepticalResult) -> list[ReplicationPlan]:
        plan = partial(sceptical.plan_from_z, result.z[0], result.relative_size, self.power)
        return [plan(predictive, self.shrinkage, self.kind, result.alpha) for predictive in (False, True)]

    def numbers(self) -> Table:
        return words.kinds_table(list(map(self._test, sceptical.KINDS)))

    def default_trials(self) -> Trials:
        return made_up([0.005, 0.02])

    def drags(self) -> list[Drag | None]:
        return [Drag(self._move_estimate, sideways=True), Drag(lambda _, *z: self._move(dict(enumerate(z))))]

    def _move(self, scores: dict[int, float]) -> None:
        """``scores`` gives the tested z-score by role: 0 for the original, 1 for the replication."""
        attempts = workings(self.analysis).attempts
        pvalues = {}
        for role, z in scores.items():
            index = _position(self, role)
            pvalues[index] = rounded_p(float(adjusted(z, 1 / attempts[index])))
        self.move_trials(pvalues)

    def _move_estimate(self, role: int, place: float, _: float) -> None:
        null, unit = pictures.effect_scale(self.result)
        self._move({role: (place - null) / unit * math.sqrt(self.relative_size) ** role})

    def _choose_original(self, original: int | None) -> None:
        """A size that was tried with the roles the other way round would now mean its inverse."""
        self.unset("relative_size")
        self.original = original

    def controls(self) -> Content:
        ui, trials = self.ui, self.state.trials
        if len(trials) != 2:
            return None
        names: dict[int | None, str] = {None: "Choose one"} if self.original is None else {}
        which = ui.select(
            "original",
            "The original study is",
            names | dict(enumerate(trials.names)),
            action=self._choose_original,
            asking=bool(names),
        )
        if self.original is None:
            return which
        return [
            which,
            ui.slider("p_original", "p-value of the original", STRENGTH),
            ui.slider("p_replication", "p-value of the replication", STRENGTH),
            ui.slider("relative_size", "Relative size of the replication", RATIO),
            self.ui.restore_button(),
            ui.select("kind", "Kind of sceptical p-value", words.KINDS),
            ui.fold("Level", ui.alpha()),
        ]

    def _plans_table(self) -> Content:
        try:
            result = self._test(self.kind)
        except InputError:  # the sentence gives the reason
            return None
        return words.plans_table(self._plans(result)).to_html()

    def _shows_planning(self) -> bool:
        return self.ui.is_live and "controls" in self.parts

    def more_controls(self) -> Content:
        """The planning sliders change only the table of plans, so it stands under them."""
        if len(self.state.trials) != 2 or self.original is None or self.analysis.side_effect:
            return None
        ui = self.ui
        shares = percent_scale(even_stops(0, 0.95, 0.05))
        sliders = ui.row(
            ui.slider("power", "Wanted power", POWER),
            ui.slider("shrinkage", "Shrink the original's effect by", shares),
        )
        plans = ui.lazily("plans", self._plans_table) if self._shows_planning() else None
        return ui.fold("Plan a replication", sliders, tag("div.hm-result", plans), is_wide=True)

    def _every_kind(self, chosen: ScepticalResult) -> list[ScepticalResult]:
        return [chosen if kind == self.kind else self._test(kind) for kind in sceptical.KINDS]

    def view(self, analysis: Analysis) -> View:
        result, key = self._test(self.kind), pictures.ARGUMENT_KEY | pictures.REGION_KEY
        axis = self.steady("axis", lambda: pictures.argument_axis(result))
        extent = self.steady("extent", lambda: pictures.region_view(result))
        redrawn = workings(result.analysis).unwidened.reported and self.state.trials.se is not None
        remarks = [
            words.compatibility(result),
            "The picture places each study by its p-value as tested."
            if redrawn or result.analysis.best_of
            else "",
        ]
        return View(
            words.verdict_in_words(result),
            [pictures.argument_scene(result, axis), pictures.region_scene(result, extent)],
            legend=self.ui.legend(key),
            details=[
                tag("p", " ".join(filter(None, remarks))),
                self.ui.lazily("kinds", lambda: words.kinds_table(self._every_kind(result)).to_html()),
                None if self._shows_planning() else self.ui.lazily("plans", self._plans_table),
            ],
            key=key,
        )
