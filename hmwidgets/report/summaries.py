"""The tables of an analysis, which pages and reports share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np

from ..core import pooled as pooling
from ..core import resources
from ..core.analysis import Analysis, Comparison, Interval, is_what_if, workings
from ..core.budget import budget_of, has_budget
from ..core.checks import Array
from ..core.meta import MODELS, MetaAnalysis
from ..core.sensitivity import Sensitivity, weakest_link
from ..core.trials import Trials, details_of, intervals_95, shown
from .tables import Table
from .words import costs, numbers, selection, sentences


@cache
def stylesheet() -> str:
    """The look of verdicts and tables, shared by notebooks, widgets and the report."""
    return resources.text_of(__package__, "results.css")


def _labels(trials: Trials) -> list[str]:
    return [sentences.trial_label(trials, index) for index in range(len(trials))]


def _estimates(trials: Trials, analysis: Analysis | None) -> Any:
    assert trials.estimate is not None
    if trials.se is None:
        return shown(trials, trials.estimate[:, None])
    return intervals_95(trials) if analysis is None else workings(analysis).own_intervals


def _with_limits(rows: Any, is_ratio: bool) -> list[str]:
    texts = numbers.column(rows.tolist(), is_ratio)
    return ["{} ({} to {})".format(*row) if len(row) > 1 else row[0] for row in texts]


def pvalue_column(z: Array, analysis: Analysis | None) -> tuple[str, list[str]]:
    has_margin = analysis is not None and bool(sentences.claim(analysis))
    wrong_side = ", beyond it" if has_margin else ", against"
    texts = [numbers.trial_pvalue(score) + (wrong_side if score < 0 else "") for score in z.tolist()]
    return "One-sided p" + (" against the margin" if has_margin else ""), texts


def trials_table(source: Trials | Analysis) -> Table:
    """Each trial's own result and, under an analysis that widens them, what was tested."""
    analysis = source if isinstance(source, Analysis) else None
    trials = workings(source).unwidened if isinstance(source, Analysis) else source
    widened = (
        workings(analysis).tested if analysis and (workings(analysis).widening or analysis.best_of) else None
    )
    columns = {"Trial": _labels(trials)}
    if trials.estimate is not None:
        heading = sentences.measure_name(trials).capitalize() + ("" if trials.se is None else " (95% CI)")
        columns[heading] = _with_limits(_estimates(trials, analysis), trials.is_ratio)
    if analysis is None or not analysis.side_effect:
        columns |= [pvalue_column(trials.z, analysis)]
    if analysis is not None and analysis.best_of:
        columns["Best of"] = [f"{k:,}" for k in analysis.best_of]
    if analysis is not None and widened is not None:
        columns["p as tested" + (", after widening" if workings(analysis).widening else "")] = pvalue_column(
            widened.z, analysis
        )[1]
    weights = None if analysis is None else workings(analysis).weights / workings(analysis).weights.sum()
    if analysis is not None and weights is not None and analysis.weights != "equal":
        columns["Weight in the test"] = [numbers.percent(weight) for weight in weights]
    if remarks := dict(details_of(trials).remarks):
        columns["Remark"] = [remarks.get(name, "") for name in trials.names]

    def data() -> dict[str, Any]:
        found: dict[str, Any] = {"trial": trials.names}
        se, tested = "se_of_log" if trials.is_ratio else "se", trials if widened is None else widened
        if trials.estimate is not None:
            found |= zip(("estimate", "lower_95", "upper_95"), _estimates(trials, analysis).T, strict=False)
        if trials.se is not None:
            found[se] = tested.se
        found |= {"z": tested.z, "p_one_sided": tested.pvalues, "what_if": trials.hypothetical}
        if analysis is not None and analysis.best_of:
            found |= {"best_of": analysis.best_of, "p_as_reported": trials.pvalues}
        if analysis is not None and workings(analysis).widening:
            found |= {f"{se}_before_widening": trials.se, "p_before_widening": trials.pvalues}
        return found if weights is None else found | {"weight": weights}

    has_weakest = analysis is not None and len(trials) > 1 and not analysis.side_effect
    marked = weakest_link(analysis) if analysis is not None and has_weakest else None
    return Table(trials.topic.title or trials.title or "Trials", columns, data, marked)


def comparison_table(comparison: Comparison) -> Table:
    outcomes = comparison.outcomes
    texts = [sentences.outcome_texts(outcome) for outcome in outcomes]
    return Table(
        "What each method makes of these trials" + (" (what-if)" if comparison.hypothetical else ""),
        {
            "Method": [
                sentences.method_label(outcome.title, outcome.ignores_weights) for outcome in outcomes
            ],
            "One-sided p": [
                "none: a trial is against" if sentences.hides_bound(outcome) else p
                for outcome, (p, _) in zip(outcomes, texts, strict=True)
            ],
            "Approximate threshold" if comparison.widened else "Threshold": [
                threshold for _, threshold in texts
            ],
            "Standard": [
                sentences.meets(outcome.success, bool(comparison.doubts), outcome.despite_harm)
                for outcome in outcomes
            ],
        },
        lambda: {
            "method": [outcome.method.name for outcome in outcomes],
            "pvalue": [max(math.exp(outcome.log_pvalue), math.ulp(0)) for outcome in outcomes],
            "log_pvalue": [outcome.log_pvalue for outcome in outcomes],
            "lower_bound": [outcome.lower_bound for outcome in outcomes],
            "threshold": [math.exp(outcome.log_threshold) for outcome in outcomes],
            "success": [outcome.success for outcome in outcomes],
            "suits": [outcome.suits for outcome in outcomes],
            "weights_ignored": [outcome.ignores_weights for outcome in outcomes],
        },
    )


def meta_label(result: MetaAnalysis) -> str:
    if result.model == "fixed":
        return f"{MODELS['fixed']}, Q = {numbers.plain(round(result.q, 8))}"
    name = MODELS[result.model] + (", Hartung–Knapp" if result.interval != "normal" else "")
    return f"{name}, I² = {result.i2:.0f}%, τ² = {numbers.plain(result.tau2, 2)}"


def intervals_table(
    analysis: Analysis,
    rows: Sequence[tuple[str, Sequence[Interval], str]],
    null: float,
    sides: str = "two-sided",
) -> Table:
    """Rows of a label, its interval or intervals, and the p-value at ``null``."""
    trials = analysis.trials
    is_ratio = trials.is_ratio

    def estimate(found: Interval) -> str:
        return (
            "not defined"
            if found.estimate is None
            else numbers.effects([found.estimate, found.low, found.high], is_ratio)[0]
        )

    flat = [(label, found) for label, parts, _ in rows for found in parts]
    return Table(
        f"The {sentences.measure_name(trials)} by each method"
        + (" (what-if)" if is_what_if(analysis) else ""),
        {
            "Method": [label for label, _, _ in rows],
            "Interval": [
                "; ".join(numbers.interval(found, is_ratio) for found in parts) for _, parts, _ in rows
            ],
            "Level": [numbers.level(parts[0].level) for _, parts, _ in rows],
            "Estimate": [estimate(parts[0]) for _, parts, _ in rows],
            f"{sides.capitalize()} p at {numbers.plain(null)}": [p for _, _, p in rows],
        },
        lambda: {
            "method": [label for label, _ in flat],
            **{
                name: [getattr(found, name) for _, found in flat]
                for name in ("low", "high", "level", "estimate")
            },
        },
    )


def sensitivity_table(result: Sensitivity) -> Table:
    analysis = result.analysis
    method, n = workings(analysis).method, len(analysis.trials)

    in_doubt, assumption = bool(analysis.doubts), sentences.held_fixed(analysis)

    def without(index: int, log_p: float) -> str:
        if n == 1:
            return "no trial left"
        if math.isnan(log_p):
            bound = (
                f"p {numbers.more_than(0.5 ** (n - 1))}"
                if 0.5 ** (n - 1) > analysis.alpha
                else "a trial is against"
            )
            return f"{bound}, {sentences.meets(False, in_doubt)}"
        threshold = float(method.log_threshold(np.delete(workings(analysis).weights, index), analysis.alpha))
        p, _ = numbers.against(log_p, threshold)
        return f"{sentences.p_is(p)}, {sentences.meets(result.success_without[index], in_doubt)}"

    budget = budget_of(analysis)
    shares = {costs.share_heading(budget): list(map(costs.share_text, budget.shares.tolist()))}
    attempts = list(map(selection.attempts_text, result.overturned_by_best_of.tolist()))
    names = ("tipping_pvalue", "share", "log_pvalue_without", "success_without", "overturned_by_best_of")
    return Table(
        f"Each trial's part in the verdict of {sentences.method_in_sentence(analysis.method, analysis)}"
        + (assumption and f". {assumption}"),
        {
            "Trial": _labels(analysis.trials),
            "One-sided p": [numbers.trial_pvalue(z) for z in workings(analysis).unwidened.z.tolist()],
            "Tipping point (largest p)": [numbers.at_most(p) for p in result.tipping_pvalue.tolist()],
            **(shares if has_budget(analysis) else {}),
            "Without this trial": [without(*pair) for pair in enumerate(result.log_pvalue_without.tolist())],
            **({"Overturned if the best of": attempts} if analysis.success else {}),
        },
        lambda: (
            {"trial": _labels(analysis.trials), **{name: getattr(result, name) for name in names}}
            | ({"assumption": [assumption] * n} if assumption else {})
        ),
    )


def pooled_table(effect: pooling.PooledEffect) -> Table:
    columns = {
        "Model": [f"{effect.model} ({effect.method})"],
        "Estimate": [numbers.plain(effect.estimate)],
        f"{numbers.level(effect.level)} CI": [f"{numbers.plain(effect.low)} to {numbers.plain(effect.high)}"],
        "I²": [f"{effect.i2:.0f}%"],
    }
    return Table("Pooled effect", columns, lambda: {name: [getattr(effect, name)] for name in pooling.FIELDS})


def meta_columns(results: Sequence[MetaAnalysis]) -> dict[str, list[Any]]:
    """Every field, with a column for each limit."""
    columns = {
        field.name: [getattr(result, field.name) for result in results] for field in fields(MetaAnalysis)
    }
    for name in ("prediction", "tau2_interval"):
        pairs = [pair or (math.nan, math.nan) for pair in columns.pop(name)]
        for side, end in enumerate(("low", "high")):
            columns[f"{name.removesuffix('_interval')}_{end}"] = [pair[side] for pair in pairs]
    return columns
