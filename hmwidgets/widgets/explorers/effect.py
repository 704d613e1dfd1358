"""The p-value function with its live interval."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...core import checks
from ...core.analysis import Analysis, Interval, changed, pooled_of, settings_of, workings
from ...core.checks import InputError
from ...core.meta import POOLED
from ...core.methods import SIDES
from ...core.trials import Trials, effects_of, on_calculation_scale, real, shown, trial_index, with_effect
from ...extend import Drag, Explorer, View
from ...extend.scales import RATIO, Scale, even_stops, percent_scale
from ...extend.traits import (
    Derived,
    Flag,
    Number,
    Parts,
    Position,
    Setting,
    Weights,
    Word,
    Words,
    observable,
    one_of,
    shared,
    some_of,
    without_noise,
)
from ...report.markup import Content, tag
from ...report.pictures import effect, effect_rows
from ...report.pictures.curves import (
    Curve,
    curve_labels,
    curve_of,
    curves_table,
    default_curves,
    default_null,
    drawable,
    own_curve,
    pvalue_text,
    usual_comparison,
)
from ...report.pictures.forest import effect_axis
from ...report.pictures.framing import on_scale
from ...report.pictures.scene import Axis, Picture, rows_remark
from ...report.renderers.forest_table import forest_table
from ...report.summaries import trials_table
from ...report.tables import Table
from ...report.words import numbers, own_interval, pooled, sentences

_LEAST_SIZE = 0.01
_HOW_TO_DRAG = "Drag a square to move its trial, or a knob to move its line."
_LEVELS = percent_scale((*even_stops(0.5, 0.99, 0.01), 0.9925, 0.995, 0.9975, 0.99875, 0.999, 0.9995, 0.9999))


def check_effect(name: str, value: Any, trials: Trials) -> float:
    return checks.number(name, value, 1e-100 if trials.is_ratio else -1e100, 1e100)


def effect_scale(analysis: Analysis) -> Scale:
    """Round values across the picture, no effect among them."""
    return _stops_between(*effect.usual_span(analysis), analysis.trials.is_ratio)


@lru_cache(maxsize=8)
def _stops_between(low: float, high: float, is_ratio: bool) -> Scale:
    """For a ratio, ``low`` and ``high`` are logarithms."""
    on_axis = np.linspace(low, high, 121)
    places = (np.exp(on_axis.clip(max=700)) if is_ratio else on_axis).tolist()
    if is_ratio:
        digits = 2 + max(0, -math.floor(math.log10(high - low)))
        round_ratios = (ratio for ratio in even_stops(0.05, 2, 0.05) if places[0] <= ratio <= places[-1])
        return Scale(sorted({1.0, *round_ratios, *(float(f"{place:.{digits}g}") for place in places)}))
    decimals = 2 - math.floor(math.log10((high - low) / 1.2))
    return Scale(sorted({0.0, *(round(place, decimals) + 0.0 for place in places)}))


def _read_estimate(explorer: PValueFunctionPlot) -> float | None:
    trials = explorer.state.trials
    return (
        None
        if trials.estimate is None
        else without_noise(float(shown(trials, trials.estimate[explorer.trial])))
    )


def _real_se(explorer: PValueFunctionPlot) -> float:
    return float(effects_of(real(explorer.state.trials), "Moving a trial")[1][explorer.trial])


def _read_size(explorer: PValueFunctionPlot) -> float | None:
    se = explorer.state.trials.se
    return None if se is None else without_noise((_real_se(explorer) / se[explorer.trial]) ** 2)


def _move_trial(explorer: PValueFunctionPlot, estimate: float | None = None, se: float | None = None) -> None:
    trials, index = explorer.state.trials, explorer.trial
    estimates, errors = effects_of(trials, "Moving a trial")
    explorer.pin("trial")  # the focus stays, even if this is no longer the weakest
    explorer.state.trials = with_effect(
        trials, index, estimates[index] if estimate is None else estimate, se or errors[index]
    )


def _write_estimate(explorer: PValueFunctionPlot, value: Any) -> None:
    _move_trial(explorer, estimate=on_calculation_scale(explorer.state.trials, "estimate", value))


def _write_size(explorer: PValueFunctionPlot, value: Any) -> None:
    size = checks.number("relative_size", value, _LEAST_SIZE, 1 / _LEAST_SIZE, closed=True)
    _move_trial(explorer, se=_real_se(explorer) / math.sqrt(size))


class PValueFunctionPlot(Explorer):
    """How well each possible effect fits the trials, above their forest plot.

    Attributes
    ----------
    level, weights, heterogeneity, pooling
        As in ``analyze``.
    null
        The effect at which the p-value is read; a ratio for ratio data.
    p_axis
        ``"log"`` or ``"linear"``.
    alternative
        ``"two-sided"``, or ``"greater"`` or ``"less"`` for one-sided p-values and intervals.
    methods
        The curves: any method but ``"liberal"``, ``"direction-free"``, ``"pooled"`` for ``analysis.pooled``,
        ``"fixed"``, ``"dersimonian-laird"``, ``"reml"``, or ``"hartung-knapp"`` for REML with that
        interval.
    trial
        The trial that the sliders move, by position or name; by default the weakest.
    estimate, relative_size
        That trial's estimate (a ratio for ratio data), and its precision 1/SE² as a multiple of the real one.
        Setting them, or dragging a trial's square, is a what-if change.
    show_trials
        Whether to draw each trial's own curve. That of a trial which was moved is always drawn.
    parts
        Beside the usual ones, ``"trials"`` gives their forest plot where the ``"plot"`` is left out.
    """

    name = "effect"
    heading = "Which effects fit the trials?"
    introduction = (
        "The higher the curve, the better an effect fits. "
        "The interval is the bar: all effects whose p-value lies above the level's line."
    )
    how_to_read = "How to read it, and the numbers"
    arrangement = "stacked"
    ignores = ("use",)
    _real: tuple[Any, Analysis] | None = None
    _for_the_axis: tuple[Analysis, Analysis] | None = None  # the last analysis, and its _before_moves

    parts: Words = Parts("trials")
    level: Number = shared("level")
    weights: Weights = shared("weights")
    heterogeneity: Word = shared("heterogeneity")
    pooling: Word = shared("pooling")
    null: Number = Setting(default_null, check_effect, about_data=True)
    p_axis: Word = Setting("log", one_of("log", "linear"))
    alternative: Word = Setting("two-sided", one_of(*SIDES))
    methods: Words = Setting(default_curves, some_of(curve_labels), in_links=usual_comparison)
    show_trials: Flag = Setting(False, checks.flag, in_links=lambda _: True)
    trial: Position = Setting(
        lambda analysis: int(np.argmin(workings(analysis).z_before)),
        lambda name, value, trials: trial_index(trials, value, name),
        about_data=True,
    )
    estimate: Derived[float | None, float] = Derived(_read_estimate, _write_estimate)
    relative_size: Derived[float | None, float] = Derived(_read_size, _write_size)

    @observable
    def interval(self) -> Interval:
        """The interval by the state's method."""
        return self.state.analysis.confidence_interval(alternative=self.alternative)

    @observable
    def pvalue(self) -> float:
        """Its two-sided p-value at ``null``; NaN where only "p > 1/2^(n−1)" is known."""
        return self.state.analysis.pvalue_function(self.null)

    def numbers(self) -> Table:
        """Each method's interval and p-value. Until ``methods`` is chosen, the usual meta-analyses too."""
        analysis = self.state.analysis
        names = self.methods
        if not self.is_set("methods"):
            names = tuple(dict.fromkeys([*usual_comparison(analysis), *names]))
        names = tuple(drawable(analysis, names, self.alternative))
        return curves_table(
            analysis, [curve_of(analysis, name, self.alternative) for name in names], self.null
        )

    def downloads(self) -> dict[str, Table]:
        return {"Table": curves_table(self.state.analysis, self._curves(), self.null)}

    def _curves(self) -> list[Curve]:
        return [
            curve_of(self.state.analysis, name, self.alternative)
            for name in drawable(self.state.analysis, self.methods, self.alternative)
        ]

    def drags(self) -> list[Drag | None]:
        return [None, Drag(self._drag_trial, sideways=True)]

    def _axis(self) -> Axis:
        return self.steady("axis", self._usual_axis)

    def _with_handles(self) -> Sequence[int]:
        return self.steady("handles", lambda: effect_rows.movable(self.analysis, self._axis()))

    def _drag_trial(self, handle: int, x: float, _: float) -> None:
        trials = self.state.trials
        axis = self._axis()
        self.trial = self._with_handles()[handle]
        stops = self._estimates().stops
        # A stop beyond the axis would take the square, and its handle, out of the picture.
        low, high = shown(trials, np.array([axis.low, axis.high])).tolist()
        in_view = Scale([stop for stop in stops if low <= stop <= high] or stops)
        self.estimate = in_view.stops[in_view.position(float(shown(trials, x)))]

    def _estimates(self) -> Scale:
        """The stops stay where they are while a trial moves, or its slider would run away."""
        axis = self._usual_axis()
        start = float(effects_of(self._before_moves().trials, "Moving a trial")[0][self.trial])
        return _stops_between(min(axis.low, start), max(axis.high, start), self.state.trials.is_ratio)

    def _usual_axis(self) -> Axis:
        analysis = self.state.analysis
        if self.xlim is not None:
            return effect_axis(analysis, *on_scale("xlim", self.xlim, is_log=analysis.trials.is_ratio))
        return effect.axis_for(self._before_moves(), self.null)

    def _before_moves(self) -> Analysis:
        """The real trials set the axis, until one is moved beyond both the axis and its own real place."""
        analysis = self.state.analysis
        if self._for_the_axis is None or self._for_the_axis[0] is not analysis:
            self._for_the_axis = analysis, self._real_if_in_reach(analysis)
        return self._for_the_axis[1]

    def _real_if_in_reach(self, analysis: Analysis) -> Analysis:
        original = analysis.trials.original
        if original is None or original.names != analysis.trials.names or original.se is None:
            return analysis
        key = original, settings_of(analysis) | {"level": 0.95}
        if self._real is None or self._real[0] != key:
            self._real = key, changed(analysis, trials=original)
        low, high = effect.usual_span(self._real[1])
        before, _ = effects_of(original, "This picture")
        now, _ = effects_of(analysis.trials, "This picture")
        room = (high - low) / 30  # as the axis has
        is_in_reach = (np.minimum(low, before) - room <= now) & (now <= np.maximum(high, before) + room)
        return self._real[1] if is_in_reach.all() else analysis

    def _look(self, axis: Axis, *, can_drag: bool) -> effect.Look:
        return effect.Look(
            self._curves(),
            self.null,
            axis,
            is_log=self.p_axis == "log",
            each_trial=self.show_trials,
            can_drag=can_drag,
            stands_alone=self.has_own_marks,
        )

    def _for_download(self, picture: Picture) -> Picture:
        whole = effect.effect_picture(self.analysis, self._look(self._usual_axis(), can_drag=False))
        return replace(whole, remark=picture.remark, title=picture.title)

    def _drag_level(self, height: Any) -> None:
        p = checks.number("level", height)
        p = math.exp(min(p, 0)) if self.p_axis == "log" else p
        self.level = round(1 - float(f"{min(max(p, 1e-6), 0.5):.2g}"), 10)

    def _drag_null(self, place: Any) -> None:
        analysis = self.state.analysis
        scale = effect_scale(self._before_moves())
        self.null = scale.stops[scale.position(float(shown(analysis.trials, checks.number("null", place))))]

    def controls(self) -> Content:
        ui = self.ui
        if self.state.trials.se is None:
            return None
        ui.on_grip("level", self._drag_level)
        ui.on_grip("null", self._drag_null)
        return [
            ui.slider("level", "Confidence level", _LEVELS),
            ui.slider("null", "Null value", effect_scale(self._before_moves())),
            self.ui.restore_button(),
        ]

    def more_controls(self) -> Content:
        if self.state.trials.se is None:
            return None
        return [
            self.ui.fold("Move a trial", self.ui.lazily("moving", self._trial_inputs), is_wide=True),
            self.ui.fold("Other curves", self.ui.lazily("curves", self._curve_switches)),
            self.ui.fold("Settings", self.ui.lazily("settings", self._rarer_inputs)),
        ]

    def _curve_switches(self) -> Content:
        ui = self.ui
        labels = curve_labels(self.state.analysis)
        return [
            ui.checkbox("show_trials", "Each trial's own curve"),
            ui.switches("methods", labels, labels),
            ui.message("methods"),
        ]

    def _rarer_inputs(self) -> Content:
        ui = self.ui
        sides = dict(zip(SIDES, ("Two-sided", "Lower limit only", "Upper limit only"), strict=True))
        return [
            ui.presets("level", {"95%": 0.95, "99.875%": 0.99875}),
            ui.select("p_axis", "Axis of p", {"log": "Logarithmic", "linear": "Linear"}),
            ui.select("alternative", "Intervals", sides),
            ui.weights(),
            ui.heterogeneity(),
            ui.pooling(),
        ]

    def _trial_inputs(self) -> Content:
        ui, trials = self.ui, self.state.trials
        return ui.row(
            ui.select("trial", "Trial", dict(enumerate(trials.names))),
            ui.slider("estimate", f"Its {sentences.measure_name(trials)}", self._estimates()),
            ui.slider("relative_size", "Its size (1 = as reported)", RATIO),
        )

    def _as_a_margin(self, analysis: Analysis) -> str:
        """Lying outside the 95% interval is not enough for the standard."""
        if not sentences.claim(analysis):
            return ""
        try:
            outcome = workings(changed(analysis, margin=self.null)).outcome()
        except InputError:
            return ""
        p, threshold = sentences.outcome_texts(outcome)
        result = f"With it as the margin, {sentences.standing(outcome)}"
        if self.null != analysis.margin:
            tried, given = (numbers.plain(value or 0, 6) for value in (self.null, analysis.margin))
            would = "would be met" if outcome.success else "would not be met"
            result = f"If the margin were {tried} in place of {given}, the standard {would}"
        return f" {result}: one-sided {sentences.p_is(p)}, against a threshold of {threshold}."

    def _sentence(self, analysis: Analysis, curve: Curve) -> str:
        found, measure = curve.intervals[0], sentences.measure_name(analysis.trials)
        place = "inside" if found.low < self.null < found.high else "outside"
        is_pooled = curve.name == POOLED
        method = (
            pooled.name(pooled_of(analysis))
            if is_pooled
            else sentences.method_in_sentence(curve.name, analysis)
        )
        text = (
            f"By {method}, "
            f"the {numbers.level(found.level)}{'' if self.alternative == 'two-sided' else ' one-sided'} "
            f"interval for the {measure} "
            f"is {numbers.interval(found, analysis.trials.is_ratio)}. "
            f"The value {numbers.plain(self.null, 6)} lies {place} it, "
            f"with {curve.sides} {sentences.p_is(pvalue_text(analysis, curve, self.null))}."
        )
        if is_pooled:
            return " ".join(
                filter(
                    None,
                    [text, pooled.caveats(analysis), pooled.prediction_if_random(analysis), pooled.DESCRIBES],
                )
            )
        text += self._as_a_margin(analysis)
        if found.level != analysis.level:
            text += f" {sentences.no_interval_at(analysis)}"
        return text

    def view(self, analysis: Analysis) -> View:
        if analysis.trials.se is None:
            raise InputError(
                "These trials come without estimates and their limits or standard errors, so they say how "
                "convincing the effect is but not how large. Add those columns to see this picture."
            )
        self._with_handles()  # so that they are known when a drag begins
        look = self._look(self._axis(), can_drag=True)
        scenes, unnamed = effect.effect_scenes(analysis, look)
        chosen = own_curve(analysis)
        main = effect.main_curve(analysis, look.curves)
        if main.name != chosen:  # the sentence is about the verdict's method, even if that is not drawn
            main = curve_of(analysis, chosen, self.alternative)
        has_only_trials = "trials" in self.parts and "plot" not in self.parts
        return View(
            self._sentence(analysis, main),
            scenes,
            legend=self._under_the_picture(analysis, look, unnamed),
            details=self.ui.lazily("table", lambda: self._numbers_in_full(analysis, look)),
            key={curve.name: curve.label for curve in look.curves},
            picture=forest_table(analysis, look.curves) if has_only_trials else None,
            tests_margin=self.null == analysis.margin,
            for_download=self._for_download,
        )

    def _numbers_in_full(self, analysis: Analysis, look: effect.Look) -> Content:
        """What the picture shows as tables, for a narrow page and for those who cannot see it."""
        has_gap = any(curve.has_gap for curve in look.curves)
        remarks = [
            "The harmonic mean test gives no point estimate." if has_gap else "",
            "The curves use the estimates, not the reported p-values." if analysis.trials.reported else "",
            pooled.heterogeneity(analysis),
            sentences.widening(analysis),
        ]
        return [
            curves_table(analysis, look.curves, look.null).to_html(),
            tag("p.hm-small", " ".join(filter(None, remarks))),
            self.ui.table(replace(trials_table(analysis), marked=None, names_trials=True)),
        ]

    def _under_the_picture(self, analysis: Analysis, look: effect.Look, unnamed: dict[str, str]) -> Content:
        drawn = {curve.name for curve in look.curves}
        has_both = self.alternative == "two-sided" and {POOLED, workings(analysis).method.curve.name} <= drawn
        remarks = [
            self.ui.if_alone(own_interval.why_it_differs(analysis) if has_both else ""),
            rows_remark(len(analysis.trials)),
            self.ui.if_live(_HOW_TO_DRAG),
        ]
        # Without the other controls, the key keeps its switches.
        has_switches = "controls" not in self.parts
        key = self.ui.legend(unnamed) if unnamed else None
        return [
            # On one line, so that the sliders below stay put when a curve's name moves into the key.
            tag("div.hm-key-line", key, tag("p.hm-small", " ".join(filter(None, remarks)))),
            self.ui.if_live(self.ui.fold("Other curves", self._curve_switches())) if has_switches else None,
        ]
