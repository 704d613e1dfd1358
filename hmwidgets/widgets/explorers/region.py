"""The rejection regions: which pairs of results each rule accepts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...core import checks
from ...core.analysis import Analysis, Comparison, analyze, workings
from ...core.bounds import pvalue_bounds
from ...core.checks import InputError, listing
from ...core.methods import HARMONIC, METHODS, Method
from ...core.special import ndtr, ndtri_exp
from ...core.trials import Trials, made_up, to_restore, trial_index
from ...core.workings import Outcome
from ...extend import Drag, Explorer, View
from ...extend.scales import P_VALUE, POWER, RATIO, STRENGTH
from ...extend.traits import (
    Derived,
    Flag,
    Number,
    Setting,
    Word,
    Words,
    between,
    observable,
    own_pvalue,
    rounded_p,
    shared,
    some_methods,
    without_noise,
)
from ...report.markup import Content, tag
from ...report.pictures import region
from ...report.summaries import comparison_table
from ...report.tables import Table
from ...report.words import numbers, sentences
from .rule_rows import rule_buttons, rule_rows

PARADOXES = {
    "two-moderate": ((0.01, 0.01), "Two good results"),
    "one-null": ((0.0001, 0.5), "One carries the other"),
    "near-miss": ((0.026, 0.001), "A near miss"),
    "two-marginal": ((0.024, 0.024), "Two narrow passes"),
}
_USUAL_POWER = 0.8
_ONLY_HERE = "Only this picture shows them, under the two-trials standard."
_RULES = {
    "two-moderate": "fisher",
    "one-null": "fisher",
    "near-miss": "two-trials",
    "two-marginal": "two-trials",
}


def _check_axes(name: str, value: Any, trials: Trials) -> tuple[int, ...]:
    pair = (
        tuple(trial_index(trials, trial, name) for trial in value) if isinstance(value, list | tuple) else ()
    )
    if len(pair) != 2 or pair[0] == pair[1]:
        raise InputError(
            f"{name} is {checks.brief(value)}; give two different trials, by name or position.", name
        )
    return pair


def _check_paradox(name: str, value: Any, _: Trials) -> tuple[float, ...] | None:
    if value is None:
        return None
    return tuple(checks.per_trial(name, value, checks.default_names(2), 0, 1).tolist())


@lru_cache(maxsize=4)
def _made_up_analysis(pvalues: tuple[float, ...], method: Method) -> Analysis:
    return analyze(made_up(pvalues), method.name)


def _axes_in_view(explorer: RejectionRegionExplorer) -> tuple[int, ...]:
    return (0, 1) if explorer.paradox else explorer.axes


def _pair_of(explorer: RejectionRegionExplorer) -> tuple[int, ...]:
    pair = _axes_in_view(explorer)
    if len(pair) < 2:
        raise InputError(
            "This picture sets two trials against each other, and there is only one. Try a paradox."
        )
    return pair


def _move(explorer: RejectionRegionExplorer, pvalues: dict[int, float]) -> None:
    """``pvalues`` goes by axis. The pair stays on the axes, even once it is no longer the weakest."""
    pair = _pair_of(explorer)
    if explorer.paradox:
        explorer.paradox = [pvalues.get(axis, now) for axis, now in enumerate(explorer.paradox)]
    else:
        explorer.pin("axes")
        explorer.move_trials({pair[axis]: p for axis, p in pvalues.items()})


def _pvalue_on(axis: int) -> Derived:
    def read(explorer: RejectionRegionExplorer) -> float:
        trials = _axes_in_view(explorer)
        return own_pvalue(explorer.analysis, trials[min(axis, len(trials) - 1)])

    def write(explorer: RejectionRegionExplorer, p: Any) -> None:
        _move(explorer, {axis: checks.number(f"p{axis + 1}", p, 0, 1)})

    return Derived(read, write)


def _read_ratio(explorer: RejectionRegionExplorer) -> float:
    weights = workings(explorer.analysis).weights
    trials = _axes_in_view(explorer)
    return without_noise(weights[trials[-1]] / weights[trials[0]])


def _write_ratio(explorer: RejectionRegionExplorer, ratio: Any) -> None:
    if explorer.paradox:
        raise InputError("A paradox has equal weights. Restore the real data first.", "weight_ratio")
    first, second = _pair_of(explorer)
    weights = workings(explorer.analysis).weights
    weights = weights / weights[first]
    weights[second] = checks.number("weight_ratio", ratio, 1e-6, 1e6, closed=True)
    explorer.suppose(weights="equal" if (weights == 1).all() else weights)


def _usual_methods(explorer: RejectionRegionExplorer) -> tuple[str, ...]:
    return region.usual_methods(explorer.analysis, explorer.full_figure)


def _usually_full(explorer: RejectionRegionExplorer) -> bool:
    """Programs that draw on the figures were written for the paper's two planes."""
    has_limits = explorer.xlim is not None or explorer.ylim is not None
    return explorer.has_own_marks or has_limits or explorer._has_two_axes  # noqa: SLF001


def _usually_has_rings(explorer: RejectionRegionExplorer) -> bool:
    is_wanted = explorer.full_figure or explorer.trial_power != _USUAL_POWER
    return is_wanted and len(explorer.analysis.trials) == 2


class RejectionRegionExplorer(Explorer):
    """Which pairs of results each method accepts, given any further trials.

    Attributes
    ----------
    p1, p2
        The one-sided p-values on the two axes. Setting or dragging them is a what-if change.
    alpha, weight_ratio
        The overall level, and the second trial's weight over the first's. Setting that is a what-if change
        too.
    axes
        The two trials on the axes, by position or name; by default the two weakest.
    full_figure
        Whether to show the paper's two planes with all its methods. By default there is one plane with one
        rival, unless you use ``figures``, ``xlim`` or ``ylim``.
    methods
        The methods drawn. The shade is always the region of the state's method.
    show_bounds, show_contours, trial_power
        Whether to mark the bounds, and the rings in which two trials of that power usually land.
    paradox
        Two made-up p-values that this picture alone shows, under the paper's settings, in place of the
        state's trials. Its buttons set them. None shows the state's trials.
    """

    name = "region"
    heading = "Which results are enough?"
    introduction = (
        "Each axis holds one trial's p-value, and the point is the pair. Drag it, or use the sliders. "
        "Results in the shade meet the standard. Each rule accepts what lies on its curve's strong side."
    )
    how_to_read = "How to read it"
    _has_two_axes = False  # while it draws into two matplotlib Axes

    axes: Derived[tuple[int, ...], Sequence[int | str]] = Setting(
        region.default_pair, _check_axes, about_data=True
    )
    p1: Number = _pvalue_on(0)
    p2: Number = _pvalue_on(1)
    heterogeneity: Word = shared("heterogeneity")
    weight_ratio: Number = Derived(_read_ratio, _write_ratio)
    full_figure: Flag = Setting(_usually_full, checks.flag, follows_view=True, in_links=lambda _: True)
    methods: Words = Setting(_usual_methods, some_methods, follows_view=True)
    show_bounds: Flag = Setting(lambda explorer: explorer.full_figure, checks.flag, follows_view=True)
    show_contours: Flag = Setting(_usually_has_rings, checks.flag, follows_view=True)
    trial_power: Number = Setting(_USUAL_POWER, between(0, 1))
    paradox: Derived[tuple[float, ...] | None, Any] = Setting(
        None, _check_paradox, about_data=True, what_if=lambda _: True
    )

    @property
    def analysis(self) -> Analysis:
        """The analysis that it draws: the state's, or that of the ``paradox``."""
        real = super().analysis
        return _made_up_analysis(self.paradox, METHODS[real.method]) if self.paradox else real

    @observable
    def results(self) -> Comparison:
        """The p-value and verdict of each of ``methods``. Until you choose any, all the paper's are given."""
        analysis = self.analysis if self.paradox else self.state.analysis
        is_chosen = self.is_set("methods") or self.is_set("full_figure")
        return analysis.compare(self.methods if is_chosen else None)

    def to_matplotlib(self, ax: Any = None) -> Any:
        """A matplotlib Figure of what it shows now, with the title and marks that you gave its ``figures``.

        To draw into a figure of your own, give ``ax``: one Axes, or two for the paper's two planes.
        """
        self._has_two_axes = np.size(ax) == 2
        try:
            return super().to_matplotlib(ax)
        finally:
            self._has_two_axes = False

    @property
    def arrangement(self) -> str:
        if self.full_figure:
            return "below"
        has_key = "details" in self.parts or "legend" in self.parts
        return "beside-with-key" if has_key else "beside"

    def downloads(self) -> dict[str, Table]:
        return {"Table": comparison_table(self.analysis.compare(self.methods))}

    def numbers(self) -> Table:
        return comparison_table(self.results)

    def show_paradox(self, name: str) -> None:
        """Show the paradox with this ``name`` and the rule that it is about, until ``state.restore()``.

        The names are two-moderate, one-null, near-miss and two-marginal.
        """
        pvalues, _ = PARADOXES[checks.choice("name", name, PARADOXES)]
        self.suppose(pvalues, **self._with_rule_of(name))

    def _with_rule_of(self, paradox: str) -> dict[str, Any]:
        """The setting that adds the rule which the paradox is about, unless that is drawn already."""
        return {} if _RULES[paradox] in self.methods else {"methods": (*self.methods, _RULES[paradox])}

    def _press_paradox(self, name: str) -> None:
        """Real trials stay in the state, where other widgets may be showing them."""
        if to_restore(self.state.trials) is None:
            self.show_paradox(name)
        else:
            self.suppose(paradox=PARADOXES[name][0], **self._with_rule_of(name))

    def default_trials(self) -> Trials:
        return made_up(PARADOXES["near-miss"][0])

    def drags(self) -> list[Drag | None]:
        def on_z_scores(_: int, z1: float, z2: float) -> None:
            _move(self, {0: rounded_p(z1), 1: rounded_p(z2)})

        def on_the_first(index: int, x: float, y: float) -> None:
            on_z_scores(index, *(-ndtri_exp([x, y]) if self.full_figure else (x, y)))

        return [Drag(on_the_first), Drag(on_z_scores)]

    def _choose_axis(self, axis: int, trial: int) -> None:
        pair = list(self.axes)
        if trial == pair[1 - axis]:
            pair[1 - axis] = pair[axis]
        pair[axis] = trial
        self.axes = pair

    def _place_rings(self, power: float) -> None:
        """The power moves nothing but the rings, so its slider brings them into view."""
        self.trial_power = power
        self.show_contours = True

    def controls(self) -> Content:
        ui = self.ui
        names = self.analysis.trials.names
        if len(names) < 2:
            return None
        first, second = _pair_of(self)
        scale = P_VALUE if self.full_figure else STRENGTH  # as the first picture's axes run
        return [
            ui.slider("p1", f"p₁, {sentences.in_sentence(names[first])}", scale),
            ui.slider("p2", f"p₂, {sentences.in_sentence(names[second])}", scale),
            self.ui.restore_button(),
        ]

    def _paradoxes(self) -> Content:
        buttons = [
            self.ui.button(
                key, label, partial(self._press_paradox, key), title="p = {:g} and {:g}".format(*p)
            )
            for key, (p, label) in PARADOXES.items()
        ]
        return tag("div.hm-chips", tag("span", "Show me"), buttons)

    def more_controls(self) -> Content:
        if len(self.analysis.trials) < 2:
            return self._paradoxes()
        return [
            self._paradoxes(),
            self.ui.checkbox("full_figure", "The paper's full figure"),
            None
            if self.paradox
            else self.ui.fold("Level, weights and guides", self.ui.lazily("rarer", self._rarer_inputs)),
        ]

    def _add_rule(self, name: str) -> None:
        self.methods = (*self.methods, name)

    def _remove_rule(self, name: str) -> None:
        self.methods = [other for other in self.methods if other != name]

    def _remover(self, outcome: Outcome) -> Content:
        name = outcome.method.name
        if name == self.state.method or len(self.methods) == 1:
            return None
        remove = partial(self._remove_rule, name)
        return self.ui.button(f"methods/{name}/remove", "×", remove, aria_label=f"Remove {outcome.title}")

    def _rule_buttons(self) -> Content:
        others = [name for name in METHODS if name not in self.methods]
        buttons = rule_buttons(self, others, self._add_rule)
        return self.ui.if_live([buttons, self.ui.message("methods")])

    def _rarer_inputs(self) -> Content:
        ui, names = self.ui, self.state.trials.names
        pickers = [
            ui.select(
                f"axis{axis}",
                label,
                dict(enumerate(names)),
                self.axes[axis],
                partial(self._choose_axis, axis),
            )
            for axis, label in enumerate(("Trial across", "Trial up"))
        ]
        return [
            self.ui.row(pickers) if len(names) > 2 else tag("div"),
            ui.alpha(),
            ui.slider("weight_ratio", "Weight of the second trial, over the first's", RATIO),
            None if self.state.trials.se is None else ui.heterogeneity(),
            ui.checkbox("show_bounds", "Mark the bounds"),
            ui.checkbox("show_contours", "Show where trials usually land"),
            ui.slider("trial_power", "Power of each trial", POWER, action=self._place_rings),
        ]

    def _sentence(self, plane: region.Plane, results: Comparison, low: float) -> str:
        given = {0: "", 1: ", with the third trial as it is"}.get(
            len(plane.others), ", with the other trials as they are"
        )
        groups = [
            f"{verb} by {listing(names, last=last)}"
            for success, verb, last in ((True, "met", "and"), (False, "not met", "or"))
            if (
                names := [
                    sentences.method_in_sentence(o.method.name, self.analysis)
                    for o in results.outcomes
                    if o.success == success
                ]
            )
        ]
        scores = workings(self.analysis).unwidened.z[list(_pair_of(self))]
        first = sentences.p_is(numbers.trial_pvalue(scores[0]), "p₁")
        second = sentences.p_is(numbers.trial_pvalue(scores[1]), "p₂")
        missing = region.missing_curves(plane, self.methods, low)
        return f"At {first} and {second}{given}, the standard is {'; it is '.join(groups)}.{missing}"

    def _guides(self, plane: region.Plane) -> dict[str, str]:
        """The marks that the picture does not name itself."""
        guides = {}
        if self.full_figure:
            verdicts = sentences.method_in_sentence(self.state.method, self.analysis)
            guides[f"{self.state.method}-shade"] = f"Met by {verdicts}"
        if self.show_bounds:
            limits = dict.fromkeys(
                numbers.probability(float(ndtr(-z))) for z in plane.necessary(HARMONIC.name) if z < math.inf
            )
            given = ", given the others" if plane.others else ""
            if limits:
                guides["bound"] = f"Harmonic necessary bound{given}: p ≤ {' and '.join(limits)}"
            guides[f"{HARMONIC.name}-dot"] = "Each method's sufficient bound"
            if (
                not plane.others
                and self.analysis.weights == "equal"
                and self.analysis.heterogeneity == "none"
            ):
                guides[f"{HARMONIC.name}-dot"] += (
                    f" (harmonic: {numbers.probability(pvalue_bounds(2, plane.alpha).sufficient)})"
                )
        if self.show_contours:
            guides["grey"] = f"50, 80 and 95% of results at {numbers.percent(self.trial_power)} power"
        return guides

    def view(self, analysis: Analysis) -> View:
        pair = _pair_of(self)
        results = analysis.compare(self.methods)
        extent = self.steady("extent", lambda: region.z_range(analysis, pair, self.full_figure))
        guides = region.Guides(self.show_bounds, self.trial_power if self.show_contours else None)
        plane = region.Plane.of(analysis, pair)
        unnamed = self._guides(plane)
        return View(
            f"{self._sentence(plane, results, extent[0])} {sentences.held_fixed(analysis)}".strip(),
            lambda: region.region_scenes(analysis, pair, self.methods, extent, guides, full=self.full_figure),
            warning=_ONLY_HERE if self.paradox else "",
            legend=[self._rule_buttons(), self.ui.legend(unnamed) if unnamed else None],
            lead=rule_rows(self, results, self._remover),
            key=sentences.curve_key(self.methods, analysis.alpha, len(analysis.trials)) | unnamed,
            explains_missing_curves=True,
        )
