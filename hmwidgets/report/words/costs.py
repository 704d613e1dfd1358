"""The evidence budget in words."""

from __future__ import annotations

import math

import numpy as np

from ...core.analysis import workings
from ...core.budget import Budget
from ...core.checks import listing
from ..tables import Table
from . import numbers, sentences


def share_text(share: float) -> str:
    """A share of the budget, never rounded onto the limit from either side."""
    if share > 100:
        return "infinite" if math.isinf(share) else "over 10,000%"
    return "just over 100%" if 1 < share < 1.005 else numbers.percent(share)


def share_heading(budget: Budget) -> str:
    return "Cost, as a share of the " + ("budget" if budget.has_limit else "total")


def cost_of(budget: Budget, index: int) -> str:
    share = float(budget.shares[index])
    whole = "the budget" if budget.has_limit else "the total"
    return "has an infinite cost" if math.isinf(share) else f"costs {share_text(share)} of {whole}"


def in_words(budget: Budget) -> str:
    analysis, shares = budget.analysis, budget.shares
    names, n = [sentences.in_sentence(name) for name in analysis.trials.names], len(shares)
    good_side = sentences.good_side(analysis)
    if np.isinf(shares).any():
        against = [names[index] for index in np.flatnonzero(np.isinf(shares))]
        return (
            f"A trial that does not {good_side} has an infinite cost, so the test cannot be met. "
            f"Here that is {listing(against, 4)}."
        )
    costliest = int(shares.argmax())
    most = f" The costliest is {names[costliest]}, at {share_text(shares[costliest])}." if n > 1 else ""
    if not budget.has_limit:
        return f"With {n:,} trials the budget has no limit: it is enough that all {good_side}.{most}"
    total = min(float(shares.sum()), 1.0) if budget.success else float(shares.sum())
    subject = "Together the trials cost" if n > 1 else "The trial costs"
    outcome = f"{numbers.percent(1 - total)} is left" if budget.success else "that is too much"
    return f"{subject} {share_text(total)} of the budget: {outcome}.{most}"


def costs_table(budget: Budget) -> Table:
    analysis, shares = budget.analysis, budget.shares
    labels = [sentences.trial_label(analysis.trials, index) for index in range(len(shares))]

    def cost(value: float) -> str:
        return numbers.plain(value) if math.isfinite(value) else "infinite"

    columns = {
        "Trial": [*labels, "Together"],
        "One-sided p": [*map(numbers.trial_pvalue, analysis.z.tolist()), ""],
        "z-score": [*(f"{z:.2f}".replace("-", "−") for z in analysis.z), ""],
        "Cost": [*map(cost, [*budget.costs, budget.costs.sum()])],
        f"Share of the budget of {cost(budget.limit)}" if budget.has_limit else "Share of the total": [
            *map(share_text, [*shares, shares.sum()])
        ],
    }
    how = "divided by its z-score squared" if budget.method.needs_agreement else "times its p-value"
    data = {"trial": labels, "z": analysis.z, "cost": budget.costs, "share": shares}
    return Table(
        f"What each trial costs: its weight, {how}",
        columns,
        lambda: data,
        len(shares),
    )


def budget_title(budget: Budget) -> str:
    if budget.method.needs_agreement and budget.method.name == budget.analysis.method:
        return "Evidence budget"
    return f"Evidence budget of {sentences.method_in_sentence(budget.method.name, budget.analysis)}"


def statistic(budget: Budget) -> str:
    """Empty unless the budget is that of the harmonic mean test, and has an end."""
    if not budget.method.needs_agreement or np.isinf(budget.costs).any():
        return ""
    value = float(budget.method.statistic(budget.analysis.z, workings(budget.analysis).weights))
    return f"The test statistic is X² = {value:.2f}."
