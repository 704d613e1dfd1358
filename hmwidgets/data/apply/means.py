"""Mean differences and Hedges' g from each arm's mean and spread, as metafor's escalc gives them."""

from __future__ import annotations

import math

from ...core.arms import Arm
from ...core.trials import normal_quantile
from ..cells import Limits, Number
from ..roles import SPREADS
from .effect import Effect
from .scan import Record, Scan

MEASURES = ("MD", "SMD")
_SPREADS = {"sd": "a standard deviation", "variance": "a variance", "se": "a standard error"}


def _check_limits(scan: Scan, record: Record, mean: Number, limits: Limits) -> None:
    low, high = limits.low, limits.high
    slack = mean.rounding + (low.rounding + high.rounding) / 2
    if abs(mean.value - (low.value + high.value) / 2) - slack > 0.1 * abs(high.value - low.value):
        message = (
            f"Check {record.name}: an arm's mean lies far from the middle of its limits. They may "
            "belong to a median or a geometric mean, from which no standard error follows."
        )
        scan.doubts.add("scale", "lopsided-arm", message, [record.name])


def _spread(scan: Scan, record: Record, arm: str, mean: Number, rest: str) -> tuple[str, float]:
    """Which kind of spread the row gives for an arm, and its value. ``rest`` follows the mean in its cell."""
    kind = next((kind for kind in SPREADS if scan.has(f"{kind}_{arm}")), "sd")
    column = scan.required(f"{kind}_{arm}", "the standard deviation")
    text = rest if scan.shares_cell(f"{kind}_{arm}", f"mean_{arm}") else record.cells[column]
    if record.filled(column) and not text:
        raise record.fail(column, "gives no spread in brackets after the mean")
    if kind == "interval":
        limits = record.read(column, lambda _: scan.parser.limits(text))
        _check_limits(scan, record, mean, limits)
        level = limits.level or scan.recipe.ci_level or 0.95
        kind, value = "se", (limits.high.value - limits.low.value) / (2 * normal_quantile(level))
    else:
        value = record.read(column, lambda _: scan.parser.number(text)).value
    if not 1e-100 < value < 1e100:
        raise record.fail(column, f"must give {_SPREADS[kind]} above 0")
    return kind, value


def read_arm(scan: Scan, record: Record, arm: str) -> Arm:
    column = scan.required(f"mean_{arm}", "the mean")
    mean, rest = record.read(column, scan.parser.split)
    if abs(mean.value) > 1e100:
        raise record.fail(column, "is too extreme to calculate with")
    kind, spread = _spread(scan, record, arm, mean, rest)
    if kind == "se" and not scan.has(f"total_{arm}"):
        return Arm(mean=mean.value, se=spread)
    if (n := scan.whole_number(record, f"total_{arm}")) < 2:
        raise record.fail(scan.roles[f"total_{arm}"], "is too few patients for a standard deviation")
    se = {"sd": spread / math.sqrt(n), "variance": math.sqrt(spread / n), "se": spread}[kind]
    return Arm(patients=n, mean=mean.value, se=se)


def pooled_sd(treatment: Arm, control: Arm) -> float | None:
    if not (treatment.patients and control.patients and treatment.se and control.se):
        return None
    n1, n2 = treatment.patients, control.patients
    squares = (n1 - 1) * n1 * treatment.se**2 + (n2 - 1) * n2 * control.se**2
    return math.sqrt(squares / (n1 + n2 - 2))


def standardised_se(difference: float, n1: float, n2: float) -> float:
    return math.sqrt(1 / n1 + 1 / n2 + difference**2 / (2 * (n1 + n2)))


def effect(treatment: Arm, control: Arm, measure: str) -> Effect:
    difference = (treatment.mean or 0.0) - (control.mean or 0.0)
    if measure == "MD":
        return Effect(
            difference, math.hypot(treatment.se or 0.0, control.se or 0.0), arms=(treatment, control)
        )
    n1, n2, sd = treatment.patients, control.patients, pooled_sd(treatment, control)
    assert n1
    assert n2
    assert sd
    df = n1 + n2 - 2
    unbiased = math.exp(math.lgamma(df / 2) - math.lgamma((df - 1) / 2)) / math.sqrt(df / 2)
    g = unbiased * difference / sd
    return Effect(g, standardised_se(g, n1, n2), arms=(treatment, control))
