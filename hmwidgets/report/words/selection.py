"""Trials that were, or might have been, the best of several attempts."""

from __future__ import annotations

import math

from ...core.analysis import Analysis, workings
from ...core.checks import listing
from ...core.selection import MOST_ATTEMPTS
from ...core.sensitivity import Sensitivity
from . import numbers
from .names import in_sentence


def attempts_text(count: float) -> str:
    if math.isnan(count) or math.isinf(count):
        return "never"
    return f"{count:,.0f}" if count <= MOST_ATTEMPTS else "over a million"


def allowance(analysis: Analysis) -> str:
    """Empty if no trial was picked."""
    steps, parts = workings(analysis), []
    for index, k in enumerate(analysis.best_of or ()):
        if k > 1:
            own, tested = (numbers.trial_pvalue(each.z[index]) for each in (steps.widened, steps.tested))
            against = ", a result against" if steps.tested.z[index] <= 0 < steps.widened.z[index] else ""
            parts.append(
                f"{in_sentence(analysis.trials.names[index])} (best of {k:,}: {own} counts as "
                f"{tested}{against})"
            )
    return f"The p-value is raised for selection in {listing(parts, 4)}." if parts else ""


def what_would_overturn(result: Sensitivity, trial: int) -> str:
    analysis, counts = result.analysis, result.overturned_by_best_of
    if not analysis.success:
        return ""
    name, count, known = (
        in_sentence(analysis.trials.names[trial]),
        float(counts[trial]),
        workings(analysis).attempts[trial],
    )
    if count > MOST_ATTEMPTS:
        return f"Not even a million unreported attempts behind {name} would overturn it."
    attempts = numbers.count(
        round(count - known), "further unreported attempt" if known > 1 else "unreported attempt"
    )
    return f"It would be overturned by {attempts}, making {name} the best of {count:,.0f}."
