"""Held (2020), JRSS C 69, 697–708: every published number, at its printed precision."""

import pytest

import hmwidgets as hm

from ..common import as_printed

CARVEDILOL = hm.datasets.carvedilol()


@pytest.mark.parametrize(
    ("method", "weights", "published", "doubled"),
    [
        ("harmonic", "equal", "0.00048", "0.0012"),
        ("harmonic", "precision", "0.00034", "0.0027"),
        ("stouffer", "equal", "0.00009", "0.00021"),
        ("stouffer", "precision", "0.00018", "0.00061"),
        ("fisher", "equal", "0.00013", "0.00022"),
    ],
)
def test_carvedilol_pvalues(method, weights, published, doubled):
    assert as_printed(hm.analyze(CARVEDILOL, method, weights).pvalue, published)
    assert as_printed(hm.analyze(CARVEDILOL.with_pvalue("223", 0.256), method, weights).pvalue, doubled)


def test_doubling_keeps_the_standard_error_and_moves_the_hazard_ratio():
    doubled = CARVEDILOL.with_pvalue("223", 0.256)
    assert as_printed(doubled.to_dataframe().estimate[2], "0.83")
    assert doubled.se[2] == CARVEDILOL.se[2]


def test_carvedilol_table():
    for se, printed in zip(CARVEDILOL.se, ["0.41", "0.85", "0.29", "0.51", "1.02"], strict=True):
        assert as_printed(se, printed)
    assert CARVEDILOL.pvalues == pytest.approx([0.00025, 0.0245, 0.128, 0.1305, 0.2575], rel=1e-12)
    wald = hm.Trials.from_estimates(CARVEDILOL.estimate, CARVEDILOL.se, benefit="lower")
    assert as_printed(wald.pvalues[1], "0.038")


@pytest.mark.parametrize(("level", "low", "high"), [(0.95, "0.21", "0.74"), (0.99875, "0.17", "0.97")])
def test_carvedilol_intervals(level, low, high):
    found = hm.analyze(CARVEDILOL, weights="precision").confidence_interval(level)
    assert as_printed(found.low, low)
    assert as_printed(found.high, high)
    assert (found.level, found.estimate) == (level, None)


@pytest.mark.parametrize(
    ("model", "use", "printed"),
    [
        ("fixed", "reported", ["0.32", "0.72", "0.00035"]),
        ("dersimonian-laird", "reported", ["0.25", "0.77", "0.004"]),
        ("fixed", "estimates", ["0.34", "0.75"]),
        ("dersimonian-laird", "estimates", ["0.30", "0.77"]),
    ],
)
def test_carvedilol_meta_analyses(model, use, printed):
    result = hm.meta_analysis(CARVEDILOL, model=model, use=use)
    assert all(map(as_printed, (result.low, result.high, result.pvalue), printed))


def test_two_trials():
    assert as_printed(hm.critical_value(2), "9.14")
    assert as_printed(hm.critical_value(2, liberal=True), "7.68")
    level = hm.error_rates(method="liberal").overall
    assert as_printed(level, "0.00139")
    assert as_printed(level * 1600, "2.23")
    assert as_printed(hm.pvalue_bounds(2, liberal=True).necessary, "0.083")


@pytest.mark.parametrize(("method", "bound"), [("harmonic", 0.016), ("stouffer", 0.011), ("fisher", 0.008)])
def test_sufficient_bounds_of_the_rivals(method, bound):
    assert hm.analyze(hm.Trials.from_pvalues([bound - 0.0005] * 2), method).success
    assert not hm.analyze(hm.Trials.from_pvalues([bound + 0.0005] * 2), method).success


@pytest.mark.parametrize(
    ("p", "harmonic", "rival"),
    [
        ((0.01, 0.01), True, "fisher"),
        ((0.0001, 0.5), False, "fisher"),
        ((0.026, 0.001), True, "two-trials"),
        ((0.024, 0.024), False, "two-trials"),
    ],
)
def test_paradoxes(p, harmonic, rival):
    assert hm.analyze(hm.Trials.from_pvalues(p)).success is harmonic
    assert hm.analyze(hm.Trials.from_pvalues(p), rival).success is not harmonic


@pytest.mark.parametrize(
    ("alpha", "necessary", "sufficient"),
    [
        ("two-trials", "0.065 0.17 0.26 0.32 0.37", "0.016 0.053 0.099 0.15 0.20"),
        ("four sigma", "0.028 0.11 0.19 0.26 0.30", "0.0034 0.017 0.041 0.071 0.10"),
        ("5-sigma", "0.0075 0.058 0.13 0.19 0.24", "0.00029 0.0032 0.011 0.024 0.04"),
    ],
)
def test_table_of_bounds(alpha, necessary, sufficient):
    bounds = [hm.pvalue_bounds(n, alpha) for n in range(2, 7)]
    assert all(map(as_printed, (b.necessary for b in bounds), necessary.split()))
    assert all(map(as_printed, (b.sufficient for b in bounds), sufficient.split()))


@pytest.mark.parametrize(
    ("method", "published"),
    [
        ("two-trials", [49, 64, 81, 90]),
        ("harmonic", [56, 71, 87, 94]),
        ("fisher", [58, 74, 90, 96]),
        ("stouffer", [61, 77, 91, 97]),
    ],
)
def test_table_of_project_power(method, published):
    assert (100 * hm.project_power([0.7, 0.8, 0.9, 0.95], method=method)).round().tolist() == published
