"""The sceptical test and a replication's plan, in words and as tables."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...core.sceptical import ReplicationPlan, ScepticalResult, own_size
from ..tables import Table
from . import numbers, sentences

KINDS = {"controlled": "Controlled", "golden": "Golden", "nominal": "Nominal"}


def _pvalue(result: ScepticalResult) -> str:
    return (
        "> 0.5"
        if math.isnan(result.log_pvalue)
        else numbers.against(result.log_pvalue, math.log(result.alpha))[0]
    )


def _names(result: ScepticalResult) -> list[str]:
    return [
        sentences.in_sentence(result.analysis.trials.names[i]) for i in (result.original, 1 - result.original)
    ]


def _size(result: ScepticalResult) -> str:
    own, size = own_size(result.analysis.trials, result.original), numbers.plain(result.relative_size)
    if own is None:
        return f"is taken to be {'as large' if result.relative_size == 1 else f'{size} times as large'}"
    if math.isclose(own, result.relative_size):
        return f"is {size} times as large"
    return f"is {size} times as large (a what-if: really {numbers.plain(own)})"


def verdict_in_words(result: ScepticalResult) -> str:
    (original, replication), level = _names(result), numbers.probability(result.alpha, 3)
    opening = f"The original is {original}; its replication, {replication}, {_size(result)}."
    if min(result.z) <= 0:
        return f"{opening} Both must {sentences.good_side(result.analysis)}, so the replication fails."
    why = (
        " The original is too weak for any replication of this size to help."
        if result.z[0] <= result.threshold
        else ""
    )
    held = (
        f" Its real Type I error here is {numbers.probability(result.type_one_error, 3)}, not "
        f"{numbers.probability(result.alpha**2, 3)}."
    )
    return (
        f"{opening} The {result.kind} sceptical p-value is {_pvalue(result)}, "
        f"{'within' if result.success else 'above'} "
        f"{level}, so the sceptic is "
        f"{'' if result.success else 'not '}convinced.{why}{'' if result.kind == 'controlled' else held}"
    )


def compatibility(result: ScepticalResult) -> str:
    p = sentences.p_is(numbers.probability(result.compatibility_pvalue))
    said = (
        "The two estimates "
        f"{'are compatible' if result.compatible else 'differ by more than chance explains'} ({p})."
    )
    if result.prediction is None:
        return said
    limits = numbers.interval(result.prediction, result.analysis.trials.is_ratio)
    return f"{said} From the original alone, one would predict an estimate of {limits} (95% prediction)."


def kinds_table(results: Sequence[ScepticalResult]) -> Table:
    names = ("kind", "pvalue", "success", "type_one_error", "relative_size", "compatibility_pvalue")
    return Table(
        f"The sceptical p-value, against {numbers.probability(results[0].alpha, 3)}",
        {
            "Kind": [KINDS[result.kind] for result in results],
            "One-sided p": list(map(_pvalue, results)),
            "Real Type I error": [numbers.probability(result.type_one_error, 3) for result in results],
            "Replication success": [
                sentences.meets(result.success, bool(result.doubts)) for result in results
            ],
        },
        lambda: {name: [getattr(result, name) for result in results] for name in names},
    )


def plans_table(plans: Sequence[ReplicationPlan]) -> Table:
    def size(plan: ReplicationPlan) -> str:
        if math.isfinite(plan.size):
            return f"{numbers.plain(plan.size)} × the original"
        return f"none; at most {numbers.percent(math.floor(1000 * plan.ceiling) / 1000, 1)} power"

    first, names = plans[0], ("predictive", "required_pvalue", "chance", "size", "ceiling")
    effect = f"{numbers.percent(1 - first.shrinkage)} of " if first.shrinkage else ""
    return Table(
        f"Planning a replication for {effect}the original's effect",
        {
            "That effect is": [
                "Uncertain (predictive)" if plan.predictive else "Certain (conditional)" for plan in plans
            ],
            "Needs one-sided p": [numbers.at_most(plan.required_pvalue) for plan in plans],
            f"Power at {numbers.plain(first.relative_size)} × the size": [
                numbers.percent(plan.chance) for plan in plans
            ],
            f"Size for {numbers.percent(first.power)} power": list(map(size, plans)),
        },
        lambda: {name: [getattr(plan, name) for plan in plans] for name in names},
    )
