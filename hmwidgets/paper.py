"""The numbers published in Held (2020), each beside its recalculation."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

import hmwidgets as hm

from .core.methods import METHODS
from .core.special import ndtr
from .report.results import Recalculation

__all__ = ["bounds", "carvedilol_results", "carvedilol_table", "project_power", "two_trials"]


def _beside(title: str, labels: Iterable[str], published: str, values: Iterable[float]) -> Recalculation:
    return Recalculation(title, tuple(zip(labels, published.split(), map(float, values), strict=True)))


def carvedilol_table() -> Recalculation:
    """The first table: log hazard ratios and standard errors, from the ratios and their limits."""
    trials = hm.datasets.carvedilol()
    assert trials.estimate is not None
    assert trials.se is not None
    return _beside(
        "The five Carvedilol trials",
        (f"Trial {name}: {quantity}" for quantity in ("log HR", "SE") for name in trials.names),
        "-1.31 -1.51 -0.33 -0.56 -0.63  0.41 0.85 0.29 0.51 1.02",
        [*trials.estimate, *trials.se],
    )


def bounds() -> Recalculation:
    """The second table: necessary and sufficient bounds."""
    cells = [
        (alpha, kind, n)
        for alpha in ("1/1600", "4 sigma", "5 sigma")
        for kind in ("necessary", "sufficient")
        for n in range(2, 7)
    ]
    return _beside(
        "Bounds on each trial's p-value",
        (f"{alpha}, {kind}, n = {n}" for alpha, kind, n in cells),
        """0.065 0.17 0.26 0.32 0.37    0.016 0.053 0.099 0.15 0.20
           0.028 0.11 0.19 0.26 0.30    0.0034 0.017 0.041 0.071 0.10
           0.0075 0.058 0.13 0.19 0.24  0.00029 0.0032 0.011 0.024 0.04""",
        (getattr(hm.pvalue_bounds(n, alpha), kind) for alpha, kind, n in cells),
    )


def project_power() -> Recalculation:
    """The third table: project power in per cent."""
    cells = [
        (power, method)
        for power in (70, 80, 90, 95)
        for method in ("two-trials", "harmonic", "fisher", "stouffer")
    ]
    return _beside(
        "Project power of two trials, in per cent",
        (f"Trial power {power}%, {method}" for power, method in cells),
        "49 56 58 61  64 71 74 77  81 87 90 91  90 94 96 97",
        (100 * hm.project_power(power / 100, method=method) for power, method in cells),
    )


def two_trials() -> Recalculation:
    """The numbers that go with the two figures."""
    liberal = hm.error_rates(method="liberal")
    values = {
        "Critical value": hm.critical_value(2),
        "Liberal critical value": hm.critical_value(2, liberal=True),
        "Liberal Type I error rate": liberal.overall,
        "The same, as a multiple of 1/1600": 1600 * liberal.overall,
        "Necessary bound": hm.pvalue_bounds(2).necessary,
        "Liberal necessary bound": liberal.partial,
        "Sufficient bound, harmonic": hm.pvalue_bounds(2).sufficient,
    }
    for name in ("stouffer", "fisher"):
        z = METHODS[name].sufficient_z(np.ones(2), 1 / 1600)
        values[f"Sufficient bound, {name}"] = ndtr(-z)
    return _beside(
        "Two trials", values, "9.14 7.68 0.00139 2.23 0.065 0.083 0.016 0.011 0.008", values.values()
    )


def carvedilol_results() -> Recalculation:
    """The application: combined p-values, intervals and meta-analyses."""
    trials, values = hm.datasets.carvedilol(), {}
    tests = [(method, weights) for method in ("harmonic", "stouffer") for weights in ("equal", "precision")]
    for data, remark in ((trials, ""), (trials.with_pvalue("223", 0.256), ", trial 223 doubled")):
        for method, weights in (*tests, ("fisher", "equal")):
            values[f"p, {method}, {weights} weights{remark}"] = hm.analyze(data, method, weights).pvalue
    for level in (0.95, 0.99875):
        found = hm.analyze(trials, weights="precision").confidence_interval(level)
        values |= {
            f"Harmonic {100 * level:g}% lower limit": found.low,
            f"Harmonic {100 * level:g}% upper limit": found.high,
        }
    for model in ("fixed", "dersimonian-laird"):
        pooled = hm.meta_analysis(trials, model=model, use="reported")
        for label, value in (
            ("lower limit", pooled.low),
            ("upper limit", pooled.high),
            ("two-sided p", pooled.pvalue),
        ):
            values[f"Meta-analysis, {model}, {label}"] = value
    return _beside(
        "Carvedilol",
        values,
        """0.00048 0.00034 0.00009 0.00018 0.00013  0.0012 0.0027 0.00021 0.00061 0.00022
           0.21 0.74 0.17 0.97  0.32 0.72 0.00035  0.25 0.77 0.004""",
        values.values(),
    )
