"""What one more trial must show."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from ...core.analysis import Analysis, under_method, workings
from ...core.meta import meta_analysis
from ...core.methods import METHODS, paper_methods
from ...core.planning import Plan, chance_by_size, plan_next_trial, reference_trial
from ...core.trials import trial_index
from ...report.markup import Content, tag
from ...report.pictures.chances import chance_scene
from ...report.pictures.scene import log_axis
from ...report.summaries import plans_table, size_text
from ...report.words import numbers, sentences
from ..kit.chart import Chart
from ..kit.controls import POWER, RATIO, even_stops, fold, percent_scale
from ..kit.explorer import Display, Explorer
from ..kit.frame import Setting
from ..kit.traits import one_of, some_of, within
from .effect import check_effect, effect_scale

_SIZES = np.geomspace(0.1, 10, 50)
_ASSUMPTIONS = {
    "observed": "The observed effect",
    "shrunken": "A shrunken effect",
    "given": "An effect that I give",
}
_FIXED_IN_ADVANCE = (
    "The level holds only for a number of trials fixed in advance. Adding trials until the standard is met "
    "inflates the chance of a false positive."
)


class NextTrialPlanner(Explorer):
    """The p-value that one more trial needs, its chance of getting there, and the size that it takes.

    Attributes
    ----------
    assume
        The true effect: ``"observed"``, ``"shrunken"`` by ``shrinkage``, or ``"given"`` as ``effect``.
    power
        The wanted chance of success.
    relative_size, reference
        The planned size, as a multiple of that trial's.
    alpha, methods
        The overall level and the methods drawn.
    """

    _key, _title = "planner", "What must one more trial show?"
    _introduction = _FIXED_IN_ADVANCE

    relative_size = Setting(1.0, within(0.001, 1000))
    power = Setting(0.8, within(0.05, 0.9999))
    assume = Setting("observed", one_of(*_ASSUMPTIONS))
    shrinkage = Setting(0.5, within(0, 1))
    effect = Setting(lambda analysis: _observed_effect(analysis), check_effect, about_data=True)
    reference = Setting(
        lambda analysis: reference_trial(analysis.trials, None),
        lambda name, value, trials: trial_index(trials, value, name),
        about_data=True,
    )
    methods = Setting(
        lambda analysis: paper_methods(len(analysis.trials) + 1, analysis.method), some_of(METHODS.keys)
    )

    @property
    def plans(self) -> dict[str, Plan]:
        """Each drawn method's plan."""
        return {name: self._plan(under_method(self.state.analysis, METHODS[name])) for name in self.methods}

    def to_dataframe(self) -> Any:
        return plans_table(list(self.plans.values())).to_dataframe()

    def _plan(self, analysis: Analysis) -> Plan:
        return plan_next_trial(
            analysis,
            power=self.power,
            effect=(self.effect or 0.0) if self.assume == "given" else None,
            shrinkage=self.shrinkage if self.assume == "shrunken" else 0.0,
            relative_size=self.relative_size,
            reference=self.reference,
        )

    def _make_charts(self) -> list[Chart]:
        return [Chart()]

    def _inputs(self) -> Content:
        controls, analysis = self._controls, self.state.analysis
        trials, assumed = analysis.trials, tag("div")
        if self.assume == "shrunken":
            assumed = controls.slider("shrinkage", "Shrink it by", percent_scale(even_stops(0, 1, 0.05)))
        elif self.assume == "given" and trials.se is not None:
            assumed = controls.slider(
                "effect", f"True {sentences.measure_name(trials)}", effect_scale(analysis)
            )
        return [
            controls.slider("relative_size", "Planned relative size", RATIO),
            controls.select("assume", "Assume as true", _ASSUMPTIONS),
            assumed,
            controls.slider("power", "Wanted power", POWER),
            fold(
                "Level and reference trial",
                controls.alpha(),
                controls.select("reference", "Sizes are multiples of", dict(enumerate(trials.names))),
            ),
        ]

    def _sentence(self, analysis: Analysis, plan: Plan) -> str:
        method, trials = sentences.method_in_sentence(plan.method, analysis, 1), analysis.trials
        reference = sentences.in_sentence(trials.names[plan.reference])
        if plan.required_pvalue == 0 and (math.isinf(plan.size) or analysis.weights != "precision"):
            against = METHODS[plan.method].needs_agreement and (analysis.z <= 0).any()
            reason = (
                "a trial so far does not point towards benefit"
                if against
                else "the results so far are too weak"
            )
            size = " of this size" if analysis.weights == "precision" and not against else ""
            return (
                f"No further trial{size} can rescue the claim under {method}, however convincing it is: "
                f"{reason}."
            )
        if plan.required_pvalue == 0:
            need = (
                f"Under {method}, no trial of the planned size can rescue the claim, "
                "but a larger one would weigh more."
            )
        elif plan.required_pvalue == 1:
            return f"Under {method} the standard would be met whatever one more trial showed."
        else:
            limit = numbers.at_most(plan.required_pvalue)
            need = (
                f"Under {method}, one more trial needs one-sided p "
                f"{limit if limit.startswith('below') else '≤ ' + limit}. "
                f"At {numbers.plain(self.relative_size)} × the size of {reference}, "
                f"its chance is {numbers.percent(plan.chance)}."
            )
        power = numbers.percent(self.power)
        if plan.size in (0, math.inf):
            return (
                f"{need} Under the assumed effect, "
                f"{'any' if plan.size == 0 else 'no'} size gives {power} power."
            )
        return f"{need} For {power} power it takes {size_text(plan.size)} the size of {reference}."

    def _assumption(self, analysis: Analysis, plan: Plan) -> str:
        if plan.effect is None:
            basis = (
                "Without estimates, the trials count as equally large and the true effect as z = "
                f"{plan.expected_z:.2f} in each."
            )
        else:
            origin = {
                "observed": " (the fixed-effect estimate)",
                "shrunken": " (the fixed-effect estimate, shrunken)",
            }
            basis = (
                f"Assumed true {sentences.measure_name(analysis.trials)}: "
                f"{numbers.plain(plan.effect)}{origin.get(self.assume, '')}."
            )
            basis += " Standard errors are those of its logarithm." * analysis.trials.is_ratio
        already = (
            " The trials so far meet the standard; one more would have to keep it met." * analysis.success
        )
        return f"{basis} Sizes are for {numbers.percent(self.power)} power.{already}"

    def _display(self) -> Display:
        analysis = self.state.analysis
        rivals = {name: under_method(analysis, METHODS[name]) for name in (*self.methods, analysis.method)}
        plans = {name: self._plan(rival) for name, rival in rivals.items()}
        n = len(analysis.trials) + 1
        main = plans[analysis.method]
        chance = partial(chance_by_size, reference=main.reference, expected_z=main.expected_z, sizes=_SIZES)
        scene = chance_scene(
            log_axis(math.log(0.1), math.log(10), "Relative size of the next trial"),
            "Chance of overall success",
            {name: (np.log(_SIZES), chance(rivals[name])) for name in self.methods},
            math.log(self.relative_size),
            {name: plans[name].chance for name in self.methods},
        )
        scene.horizontal("guide", 100 * self.power)
        table = plans_table([plans[name] for name in self.methods], analysis.weights != "equal")
        return Display(
            self._sentence(analysis, main),
            [scene],
            self._method_legend(paper_methods(n), sentences.method_titles(n, analysis.alpha)),
            [table.to_html(), tag("p.hm-small", self._assumption(analysis, main))],
        )


def _observed_effect(analysis: Analysis) -> float | None:
    return (
        None
        if analysis.trials.se is None
        else float(f"{meta_analysis(workings(analysis).tested).estimate:.3g}")
    )
