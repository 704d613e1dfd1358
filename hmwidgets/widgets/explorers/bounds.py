"""How convincing each trial must be on its own."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from ...core import checks
from ...core.analysis import Analysis, workings
from ...core.harmonic import Bounds, pvalue_bounds
from ...core.levels import significance_level
from ...core.methods import HARMONIC, Method, budget_method
from ...core.sensitivity import placements
from ...core.special import log_ndtr
from ...core.trials import Trials
from ...report.markup import Content, tag
from ...report.pictures.bounds import ZONES, bounds_scene
from ...report.tables import Table
from ...report.words import numbers, sentences
from ..kit.explorer import NO_TRIALS, Display, Explorer, all_pvalues
from ..kit.state.traits import Numbers, Weights, Whole, Word, observable, one_of, shared
from ..kit.views.chart import Chart
from ..kit.views.controls import Scale, fold, legend
from ..kit.views.frame import Setting

_PAPER_LEVELS = {name: significance_level(name) for name in ("1/1600", "4 sigma", "5 sigma")}
_KINDS = ("necessary", "sufficient")
_STANDING = {
    "sufficient": "strong enough, if all others are too",
    "in between": "needs stronger trials beside it",
    "rules success out": "rules success out",
}


def _bound_text(value: float, units: str) -> str:
    if units == "z":
        return f"{value + 0.0:.2f}"
    return f"{value:#.2g}" if value >= 1e-4 else numbers.probability(value)


@lru_cache(maxsize=4)
def _bounds_table(n: int, alpha: float, units: str) -> Table:
    first = min(n, max(2, n - 4))
    counts, levels = range(first, first + 5), dict(_PAPER_LEVELS)
    if alpha not in levels.values():
        levels = {numbers.typed(alpha): alpha} | levels
    found = {name: [pvalue_bounds(count, level) for count in counts] for name, level in levels.items()}
    rows = [(name, kind) for name in levels for kind in _KINDS]
    values = [[getattr(b, kind + ("_z" if units == "z" else "")) for b in found[name]] for name, kind in rows]
    columns = {f"n = {count}": [row[i] for row in values] for i, count in enumerate(counts)}
    return Table(
        f"Rounded bounds on each trial's {'z-score' if units == 'z' else 'one-sided p-value'}, "
        "with equal weights",
        {"Level α, bound": [f"{name}, {kind}" for name, kind in rows]}
        | {name: [_bound_text(value, units) for value in column] for name, column in columns.items()},
        lambda: {"alpha": [levels[name] for name, _ in rows], "bound": [kind for _, kind in rows], **columns},
        marked_column=1 + n - first,
    )


class BoundsTable(Explorer):
    """The necessary and sufficient bounds by number of trials and level. Given trials, it places each.

    Attributes
    ----------
    n, alpha
        The number of trials and the level in focus. The table holds them beside the paper's.
    units
        ``"p"`` or ``"z"``.
    pvalues
        The one-sided p-values of the trials that are placed. Setting them is a what-if change.
    """

    _key, _title = "bounds", "How convincing must each trial be?"
    _introduction = (
        "One trial beyond the necessary bound rules success out. "
        "All trials within the sufficient bound ensure it."
    )

    n: Whole = Setting(
        lambda analysis: len(analysis.trials), lambda name, n, _: checks.whole(name, n), about_data=True
    )
    units: Word = Setting("p", one_of("p", "z"))
    weights: Weights = shared("weights")

    pvalues: Numbers = all_pvalues()

    def _default_trials(self) -> Trials:
        return NO_TRIALS

    @property
    def _needs_trials(self) -> bool:  # type: ignore[override]
        return self.state.trials is not NO_TRIALS

    def _make_charts(self) -> list[Chart]:
        return [Chart()]

    @observable
    def placements(self) -> list[str]:
        """For each trial: ``"sufficient"``, ``"in between"`` or ``"rules success out"``."""
        return placements(self.state.analysis)[0] if self._needs_trials else []

    def to_dataframe(self) -> Any:
        """The table, unrounded: rows by level and bound, columns by number of trials."""
        frame = _bounds_table(self.n, self.alpha, self.units).to_dataframe().set_index(["alpha", "bound"])
        return frame.rename(columns=lambda name: int(name.removeprefix("n = "))).rename_axis(columns="n")

    def _tables(self) -> dict[str, Table]:
        tables = {"Bounds": _bounds_table(self.n, self.alpha, self.units)}
        if self._needs_trials and self.n == len(self.state.trials):
            tables["Trials"] = self._placed(self.state.analysis)[1]
        return tables

    def _inputs(self) -> Content:
        controls = self._controls
        return [
            controls.slider("n", "Number of trials n", Scale(range(1, 51))),
            self._standard(),
            fold(
                "p-values, weights and units",
                controls.pvalues(self._needs_trials),
                controls.own_weights() if self._needs_trials else None,
                controls.alpha(),
                controls.select("units", "Units", {"p": "One-sided p-values", "z": "z-scores"}),
            ),
            self._restore_button(),
        ]

    def _method(self) -> Method:
        return budget_method(workings(self._store.latest).method)

    def _bounds(self) -> Bounds:
        return pvalue_bounds(self.n, self.alpha, liberal=self._method() is not HARMONIC)

    def _sentence(self) -> str:
        bounds = self._bounds()
        start = f"With {numbers.count(self.n, 'trial')} at α = {numbers.probability(self.alpha, 3)}"
        if self._method() is not HARMONIC:
            start += f", under {self._method().in_sentence(self.n, self.alpha)}"
        if bounds.sufficient_z == 0:
            held = numbers.probability(0.5**self.n, 3)
            return (
                f"{start}, agreeing in direction is enough: both bounds are 0.5, "
                f"and the real level is {held}."
            )
        # What is called enough is rounded to the safe side; the table rounds as the paper does.
        needed, enough = (
            f"p ≤ {numbers.probability(bounds.necessary, 3)}",
            f"p ≤ {numbers.at_most(bounds.sufficient)}",
        )
        if self.units == "z":
            needed, enough = (
                f"z ≥ {bounds.necessary_z:.3f}",
                f"z ≥ {math.ceil(1000 * bounds.sufficient_z) / 1000}",
            )
        if self.n == 1:
            return f"{start}, the two bounds coincide: {enough} is needed, and is enough."
        return f"{start}, each needs {needed}, and {enough} in all of them is enough."

    def _placed(self, analysis: Analysis) -> tuple[str, Table]:
        places, necessary, sufficient = placements(analysis)
        if self.units == "z":
            texts = [
                [f"{value:.3f}" for value in (z, bound, sufficient)]
                for z, bound in zip(analysis.z, necessary, strict=True)
            ]
        else:
            enough, texts = float(log_ndtr(-sufficient)), []
            for own, bound in zip(log_ndtr(-analysis.z).tolist(), log_ndtr(-necessary).tolist(), strict=True):
                first, second = numbers.against(own, bound, 4), numbers.against(own, enough, 4)
                texts.append([max(first[0], second[0], key=len), first[1], second[1]])
        heads = ("z-score" if self.units == "z" else "One-sided p", "Necessary bound", "Sufficient bound")
        columns = {"Trial": [sentences.trial_label(analysis.trials, i) for i in range(len(places))]}
        columns |= {head: [row[i] for row in texts] for i, head in enumerate(heads)}
        columns["Where it stands"] = [_STANDING[place] for place in places]
        caption = f"These trials against their own bounds, with {sentences.weights_phrase(analysis)}"
        return _standing(analysis, places), Table(caption, columns, names_trials=len(places) <= 12)

    def _display(self) -> Display:
        table = self._part(
            "table",
            lambda: tag(
                "div.hm-compact", _bounds_table(self.n, self.alpha, self.units).to_html(stacks=False)
            ),
        )
        key = legend(ZONES)
        if not self._needs_trials or self.n != len(self.state.trials):
            return Display(self._sentence(), [bounds_scene(self._bounds(), None)], key, key=ZONES, lead=table)
        analysis = self.state.analysis
        words, placed = self._placed(analysis)
        steps = workings(analysis)
        scene = bounds_scene(budget_method(steps.method).bounds(steps.weights, self.alpha), analysis)
        details = self._part("trials", placed.to_html)
        general = (
            self._sentence() if analysis.weights == "equal" else f"With equal weights: {self._sentence()}"
        )
        return Display(f"{general} {words}", [scene], key, details, ZONES, lead=table)


def _standing(analysis: Analysis, places: list[str]) -> str:
    too_weak = [
        sentences.in_sentence(name)
        for name, place in zip(analysis.trials.names, places, strict=True)
        if place == "rules success out"
    ]
    if too_weak:
        return f"Here success is ruled out by {checks.listing(too_weak, 4)}."
    if set(places) == {"sufficient"}:
        return "Here every trial is within the sufficient bound, which ensures success."
    return "Here no trial rules success out, so it depends on all of them together."
