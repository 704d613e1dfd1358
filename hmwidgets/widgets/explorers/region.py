"""The paper's first figure, alive."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...core import checks
from ...core.analysis import Comparison, workings
from ...core.checks import InputError, listing
from ...core.harmonic import pvalue_bounds
from ...core.methods import CONVENTIONAL, HARMONIC, METHODS, paper_methods
from ...core.special import ndtr, ndtri_exp
from ...core.trials import Trials, made_up, trial_index
from ...report.markup import Content, tag
from ...report.pictures import region
from ...report.summaries import comparison_table, summary
from ...report.tables import Table
from ...report.words import numbers, sentences
from ..kit.explorer import Display, Explorer, own_pvalue, rounded_p, without_noise
from ..kit.state import parts
from ..kit.state.traits import Derived, Flag, Number, Word, Words, between, observable, shared, some_of
from ..kit.views.chart import Chart
from ..kit.views.controls import P_VALUE, POWER, RATIO, STRENGTH, fold, legend, row
from ..kit.views.frame import Setting, frame_of

PARADOXES = {
    "two-moderate": ((0.01, 0.01), "Both convincing, yet Fisher says no"),
    "one-null": ((0.0001, 0.5), "One shows nothing, yet Fisher says yes"),
    "near-miss": ((0.026, 0.001), "Strong, yet the two-trials rule says no"),
    "two-marginal": ((0.024, 0.024), "Weaker, yet the two-trials rule says yes"),
}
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


def _pair_of(view: RejectionRegionExplorer) -> tuple[int, ...]:
    if len(view.axes) < 2:
        raise InputError(
            "This picture sets two trials against each other, and there is only one. Try a paradox."
        )
    return view.axes


def _pair_to_move(view: RejectionRegionExplorer) -> tuple[int, ...]:
    """The pair stays on the axes, even once it is no longer the weakest."""
    frame_of(view).keep("axes", _pair_of(view))
    return view.axes


def _pvalue_on(axis: int) -> Derived:
    def read(view: RejectionRegionExplorer) -> float:
        trial = view.axes[min(axis, len(view.axes) - 1)]
        return own_pvalue(frame_of(view).store.latest, trial)

    def write(view: RejectionRegionExplorer, p: Any) -> None:
        trial = _pair_to_move(view)[axis]
        view.state.trials = workings(frame_of(view).store.latest).with_pvalue(
            trial, checks.number(f"p{axis + 1}", p, 0, 1)
        )

    return Derived(read, write)


def _read_ratio(view: RejectionRegionExplorer) -> float:
    weights = workings(frame_of(view).store.latest).weights
    return without_noise(weights[view.axes[-1]] / weights[view.axes[0]])


def _write_ratio(view: RejectionRegionExplorer, ratio: Any) -> None:
    first, second = _pair_of(view)
    weights = workings(frame_of(view).store.latest).weights
    weights = weights / weights[first]
    weights[second] = checks.number("weight_ratio", ratio, 1e-6, 1e6, closed=True)
    frame_of(view).store.change_part(parts.trying, weights="equal" if (weights == 1).all() else weights)


def _usual_methods(view: RejectionRegionExplorer) -> tuple[str, ...]:
    chosen = view.state.method
    if view.full_figure:
        return paper_methods(len(view.state.trials), chosen)
    rival = HARMONIC if chosen != HARMONIC.name else CONVENTIONAL
    return tuple(name for name in METHODS if name in (chosen, rival.name))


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
        Whether to show the paper's two planes with all its methods, or one plane with one rival as the
        dashboard does at first.
    methods
        The methods drawn. The shade is always the region of the state's method.
    show_bounds, show_contours, trial_power
        Whether to mark the bounds, and the rings in which two trials of that power usually land.
    """

    _key, _title = "region", "Which results are enough?"
    _introduction = "Drag the point, or use the sliders. Results in the shade meet the standard."

    _names_missing_curves = True

    axes: Derived[tuple[int, ...], Sequence[int | str]] = Setting(
        region.default_pair, _check_axes, about_data=True
    )
    p1: Number = _pvalue_on(0)
    p2: Number = _pvalue_on(1)
    heterogeneity: Word = shared("heterogeneity")
    weight_ratio: Number = Derived(_read_ratio, _write_ratio)
    full_figure: Flag = Setting(lambda view: not frame_of(view).has_host, checks.flag, follows_view=True)
    methods: Words = Setting(_usual_methods, some_of(METHODS.keys), follows_view=True)
    show_bounds: Flag = Setting(lambda view: view.full_figure, checks.flag, follows_view=True)
    show_contours: Flag = Setting(
        lambda view: view.full_figure and len(view.state.trials) == 2, checks.flag, follows_view=True
    )
    trial_power: Number = Setting(0.8, between(0, 1))

    @observable
    def results(self) -> Comparison:
        """Each drawn method's p-value and verdict."""
        return self.state.analysis.compare(self.methods)

    def _numbers(self) -> Table:
        return summary(self.results)[1]

    def show_paradox(self, name: str) -> None:
        """Show the paradox with this ``name`` and the rule that it is about, until ``state.restore()``.

        The names are two-moderate, one-null, near-miss and two-marginal.
        """
        name = checks.choice("name", name, PARADOXES)
        with self._frame.redrawing(), self._store.at_once():
            self._store.change_part(parts.supposing, PARADOXES[name][0])
            if _RULES[name] not in self.methods:
                self.methods = (*self.methods, _RULES[name])

    def _default_trials(self) -> Trials:
        return made_up(PARADOXES["near-miss"][0])

    def _make_charts(self) -> list[Chart]:
        def from_first(_: int, x: float, y: float) -> None:
            self._move(*(-ndtri_exp([x, y]) if self.full_figure else (x, y)))

        redraw = self._frame.refresh
        return [Chart(from_first, redraw), Chart(lambda _, x, y: self._move(x, y), redraw)]

    def _move(self, z1: float, z2: float) -> None:
        first, second = _pair_to_move(self)
        steps = workings(self._store.latest)
        self.state.trials = steps.with_pvalue(second, rounded_p(z2), steps.with_pvalue(first, rounded_p(z1)))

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

    def _inputs(self) -> Content:
        controls, names = self._controls, self.state.trials.names
        paradoxes = [
            controls.button(
                key, [f"{p[0]:g} and {p[1]:g}", tag("small", lesson)], partial(self.show_paradox, key)
            )
            for key, (p, lesson) in PARADOXES.items()
        ]
        presets = fold(
            "The paper's four paradoxes",
            tag("div.hm-presets", paradoxes),
            reason="" if self._frame.has_host and len(names) > 1 else "shown",
        )
        if len(names) < 2:
            return presets
        scale = P_VALUE if self.full_figure else STRENGTH  # as the first picture's axes run
        return [
            controls.slider("p1", f"p₁, {sentences.in_sentence(names[self.axes[0]])}", scale),
            controls.slider("p2", f"p₂, {sentences.in_sentence(names[self.axes[1]])}", scale),
            self._restore_button(),
            controls.checkbox("full_figure", "Show the paper's full figure"),
            presets,
            fold("Level, weights and guides", self._part("rarer", self._rarer_inputs)),
        ]

    def _rarer_inputs(self) -> Content:
        controls, names = self._controls, self.state.trials.names
        pickers = [
            controls.select(
                f"axis{axis}",
                label,
                dict(enumerate(names)),
                self.axes[axis],
                partial(self._choose_axis, axis),
            )
            for axis, label in enumerate(("Trial across", "Trial up"))
        ]
        return [
            row(pickers) if len(names) > 2 else tag("div"),
            controls.alpha(),
            controls.slider("weight_ratio", "Weight of the second trial, over the first's", RATIO),
            None if self.state.trials.se is None else controls.heterogeneity(),
            controls.checkbox("show_bounds", "Mark the bounds"),
            controls.checkbox("show_contours", "Show where trials usually land"),
            controls.slider("trial_power", "Power of each trial", POWER, action=self._place_rings),
        ]

    def _sentence(self, plane: region.Plane, results: Comparison) -> str:
        given = {0: "", 1: ", with the third trial as it is"}.get(
            len(plane.others), ", with the other trials as they are"
        )
        groups = [
            f"{verb} by {listing(names, last=last)}"
            for success, verb, last in ((True, "met", "and"), (False, "not met", "or"))
            if (
                names := [
                    sentences.method_in_sentence(o.method.name, self.state.analysis)
                    for o in results.outcomes
                    if o.success == success
                ]
            )
        ]
        first, second = (
            sentences.p_is(numbers.trial_pvalue(z)).removeprefix("p ")
            for z in workings(self.state.analysis).unwidened.z[list(self.axes)]
        )
        missing = region.missing_curves(plane, self.methods, self._view[0])
        return f"At p₁ {first} and p₂ {second}{given}, the standard is {'; it is '.join(groups)}.{missing}"

    def _guides(self, plane: region.Plane) -> dict[str, str]:
        guides = {"point": "These two trials"}
        verdicts = sentences.method_in_sentence(self.state.method, self.state.analysis)
        guides[f"{self.state.method}-shade"] = f"Met by {verdicts}"
        if self.show_bounds:
            limits = dict.fromkeys(
                numbers.probability(float(ndtr(-z))) for z in plane.necessary(HARMONIC.name) if z < math.inf
            )
            given = ", given the others" if plane.others else ""
            if limits:
                guides["bound"] = f"Harmonic necessary bound{given}: p ≤ {' and '.join(limits)}"
            guides[f"{HARMONIC.name}-dot"] = "Each method's sufficient bound"
            if not plane.others and self.state.weights == "equal" and self.state.heterogeneity == "none":
                guides[f"{HARMONIC.name}-dot"] += (
                    f" (harmonic: {numbers.at_most(pvalue_bounds(2, plane.alpha).sufficient)})"
                )
        if self.show_contours:
            guides["grey"] = f"50, 80 and 95% of results at {numbers.percent(self.trial_power)} power"
        return guides

    def _display(self) -> Display:
        analysis, pair, results = self.state.analysis, _pair_of(self), self.results
        if not self._dragging:
            self._view = region.z_range(analysis, pair, self.full_figure)
        power = self.trial_power if self.show_contours else None
        guides = region.Guides(self.show_bounds, power)
        scenes = self._frame.sight.unless_unseen(
            "charts",
            lambda: region.region_scenes(
                analysis, pair, self.methods, self._view, guides, full=self.full_figure
            ),
        )
        plane = region.Plane.of(analysis, pair)
        return Display(
            f"{self._sentence(plane, results)} {sentences.held_fixed(analysis)}".strip(),
            scenes,
            [
                legend(self._guides(plane)),
                self._method_legend(
                    paper_methods(2) if self.full_figure else _usual_methods(self),
                    sentences.method_titles(len(analysis.trials), analysis.alpha),
                ),
            ],
            self._part("table", lambda: comparison_table(results).to_html()),
            key=self._curve_key(len(analysis.trials)) | self._guides(plane),
        )
