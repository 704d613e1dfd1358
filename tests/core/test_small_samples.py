"""Score tests and Welch's t: against gsDesign and R's t.test, and the level that they hold."""

import json
import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

import hmwidgets as hm
from hmwidgets.core.small_samples import TESTS as SMALL_SAMPLE_TESTS
from hmwidgets.report.script import reproducing_code

from ..common import METHODS, TESTS, as_printed, counts, means, notes_naming, peer_cases, read

ALPHA, USE = 1 / 1600, {"use": "small-sample"}
SPARSE = [(1, 40, 7, 41), (0, 35, 6, 30), (3, 52, 12, 50)]


@pytest.mark.parametrize(("given", "peer"), peer_cases("score_tests"))
def test_score_z_against_gsdesign(given, peer):
    measure, null = given["scale"].replace("Difference", "RD"), given["delta0"]
    row = [given[key] for key in ("x1", "n1", "x2", "n2")]
    z = SMALL_SAMPLE_TESTS[measure].z(np.array(float(null)), *np.array(row, dtype=float))
    if row[0] + row[2] or measure == "RD":  # the reader leaves out a ratio without any events
        trials = counts([row], benefit="higher", measure=measure)
        z = hm.analyze(trials, margin=null if measure == "RD" else math.exp(null), **USE).z[0]
    assert z == pytest.approx(peer["z_farrington_manning"], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("given", "peer"), peer_cases("t_tests"))
def test_welch_against_r(given, peer):
    trials = means([[given[key] for key in ("m1", "s1", "n1", "m2", "s2", "n2")]])
    assert hm.analyze(trials, margin=given["margin"], **USE).z[0] == pytest.approx(peer["z"], rel=1e-10)


def test_rates_split_like_a_binomial():
    trials = read(
        "Trial,Events treatment,Person-years treatment,Events control,Person-years control\nA,3,200,9,100"
    )
    share = 1.5 * 200 / (1.5 * 200 + 100)
    expected = (12 * share - 3) / math.sqrt(12 * share * (1 - share))
    assert hm.analyze(trials, margin=1.5, **USE).z[0] == pytest.approx(expected)


def test_no_events_at_all_is_no_evidence():
    assert hm.analyze(counts([(0, 40, 0, 400), (9, 9, 7, 7)], measure="RD"), **USE).z.tolist() == [0, 0]


def exact_level(z, chance):
    cost, chance = 1 / z[z > 0] ** 2, chance[z > 0]
    order = np.argsort(cost)
    within = np.searchsorted(cost[order], 4 / ndtri(2 * ALPHA) ** 2 - cost, "right")
    return chance @ np.append(0, chance[order].cumsum())[within]


@pytest.mark.parametrize(
    ("n1", "n0", "risk", "margin", "level"),
    [
        (40, 40, 0.01, 0.1, "0.16"),
        (300, 300, 0.01, 0.03, "0.56"),
        (100, 300, 0.05, 0, "0.33"),
        (20, 20, 0.5, 0, "1.17"),
    ],
)
def test_the_exact_level_on_two_small_trials_of_counts(n1, n0, risk, margin, level):
    x1, x0 = (grid.ravel() for grid in np.meshgrid(np.arange(n1 + 1.0), np.arange(n0 + 1.0)))
    chance = stats.binom.pmf(x1, n1, risk + margin) * stats.binom.pmf(x0, n0, risk)
    z = -SMALL_SAMPLE_TESTS["RD"].z(np.array(margin), x1, n1, x0, n0)
    assert as_printed(exact_level(z, chance) / ALPHA, level)


@pytest.mark.parametrize("measure", ["RR", "OR", "IRR"])
def test_the_exact_level_for_ratios(measure):
    x1, x0 = (grid.ravel() for grid in np.meshgrid(np.arange(61.0), np.arange(61.0)))
    treated = 0.15 / 1.05 if measure == "OR" else 0.15
    chance = stats.binom.pmf(x1, 60, treated) * stats.binom.pmf(x0, 60, 0.1)
    if measure == "IRR":
        chance = stats.poisson.pmf(x1, 9) * stats.poisson.pmf(x0, 6)
    z = -SMALL_SAMPLE_TESTS[measure].z(np.log(1.5), x1, 60.0, x0, 60.0)
    assert 0.5 < exact_level(z, chance) / ALPHA < 1.5


@pytest.mark.slow
def test_the_simulated_level_on_five_patients_an_arm():
    rng, shape = np.random.default_rng(2), (400_000, 2)
    a, b = rng.chisquare(4, (2, *shape)) / 4 / 5
    difference, se = rng.normal(0, math.sqrt(2 / 5), shape), np.sqrt(a + b)
    welch = SMALL_SAMPLE_TESTS["MD"].z(np.zeros(1), difference, se, 4 * (a + b) ** 2 / (a**2 + b**2))
    ours, usual = (
        np.mean(hm.harmonic_mean_test(z).pvalue <= ALPHA) / ALPHA for z in (welch, difference / se)
    )
    error = 4 / math.sqrt(ALPHA * shape[0])
    assert ours < 1 + error
    assert usual == pytest.approx(3.59, abs=2 * error)


def small_tables():
    yield from (counts(SPARSE, measure=measure) for measure in ("OR", "RR", "RD"))
    yield means([(11.4, 1, 5, 10, 1, 5), (21.9, 2, 4, 20, 1, 7), (5, 1, 2, 3, 1, 2)])


@pytest.mark.slow
@pytest.mark.parametrize("heterogeneity", ["none", "multiplicative"])
@pytest.mark.parametrize("method", [*METHODS[:1], *METHODS[2:], "2-of-n"])
def test_the_interval_inverts_the_test_that_gives_the_verdict(method, heterogeneity):
    for trials in small_tables():
        settings = {"method": method, "heterogeneity": heterogeneity, **USE}
        analysis = hm.analyze(trials, **settings)
        low, high = analysis.confidence_interval(0.99875)
        limit, step = (high, 1e-6) if trials.benefit == "lower" else (low, -1e-6)
        beyond, within = (
            hm.analyze(trials, margin=limit + s * abs(limit), **settings) for s in (step, -step)
        )
        assert (beyond.success, within.success) == (True, False)
        assert analysis.pvalue_function(limit) == pytest.approx(2 * ALPHA, rel=1e-6)


def test_one_trial_has_the_interval_of_its_own_test():
    welch = stats.ttest_ind([1, 2, 3, 6], [0, 1, 1, 2, 1], equal_var=False).confidence_interval()
    analysis = hm.analyze(means([(3, math.sqrt(14 / 3), 4, 1, math.sqrt(0.5), 5)]), **USE)
    assert list(analysis.confidence_interval()) == pytest.approx(list(welch), rel=1e-9)
    assert analysis.to_dataframe().iloc[0][["lower_95", "upper_95"]].tolist() == pytest.approx(list(welch))


def test_a_zero_count_leaves_one_side_of_a_ratio_open():
    analysis = hm.analyze(counts(SPARSE, measure="OR"), **USE)
    assert analysis.confidence_interval().low == 0
    assert "or less" in str(analysis)


def test_the_direction_free_set_holds_what_its_test_accepts():
    analysis = hm.analyze(counts([(2, 200, 40, 200), (30, 90, 28, 95), (60, 99, 9, 99)], measure="RR"), **USE)
    parts, nulls = analysis.confidence_set(), np.geomspace(0.002, 90, 999)
    inside = [any(part.low < null < part.high for part in parts) for null in nulls]
    assert len(parts) == 3
    assert inside == (analysis.pvalue_function(nulls, alternative="none") > 0.05).tolist()


@pytest.mark.parametrize("margin", [None, 0.05])
def test_a_tipping_point_turns_the_verdict(margin):
    explorer = hm.SensitivityExplorer(counts(SPARSE, measure="RD"), margin=margin, trial=1, **USE)
    others, tipping = explorer.state.analysis.z[[0, 2]], explorer.sensitivity.tipping_pvalue[1]
    for factor, success in ((0.999, True), (1.001, False)):
        explorer.p = factor * tipping
        assert explorer.state.analysis.success == success
        assert explorer.state.analysis.z[[0, 2]].tolist() == others.tolist()
    exec(reproducing_code(explorer.state.analysis), made := {})
    assert made["analysis"].z == pytest.approx(explorer.state.analysis.z)


def test_trials_without_arms_are_refused_or_named():
    with pytest.raises(hm.InputError, match="need each arm's events and patients"):
        hm.analyze(hm.datasets.carvedilol(), **USE)
    with pytest.raises(hm.InputError, match=r"For 10 percentage points, give 0\.1"):
        hm.analyze(counts(SPARSE, measure="RD"), margin=10, **USE)
    header = "Trial,Events treatment,N treatment,Events control,N control,OR,Lower 95% CI,Upper 95% CI\n"
    mixed = read(
        header + "Raw,10,50,20,50,0.375,0.153,0.917\nAdjusted,10,50,21,50,0.8,0.5,1.28", benefit="lower"
    )
    found = hm.analyze(mixed, **USE)
    assert found.z == pytest.approx([0.2 / math.sqrt(0.3 * 0.7 * 2 / 50), mixed.z[1]])
    assert len(notes_naming(found, "Adjusted")) == len(notes_naming(mixed, "Adjusted")) + 1


def test_hedges_g_stays_as_it_is():
    trials = means([(11.4, 1, 5, 10, 1, 5)], measure="SMD")
    assert hm.analyze(trials, **USE).z.tolist() == trials.z.tolist()


def test_a_saved_file_needs_no_table_for_the_arms(tmp_path):
    analysis, path = hm.analyze(counts(SPARSE, measure="RR"), margin=1.2, **USE), tmp_path / "saved.json"
    analysis.save(path)
    content = json.loads(path.read_bytes()) | {"table": None}
    path.write_text(json.dumps(content))
    assert hm.load(path).z.tolist() == analysis.z.tolist()
    assert hm.load(path).confidence_interval() == analysis.confidence_interval()
    content["trials"]["arms"][0][0]["events"] = 41
    path.write_text(json.dumps(content))
    with pytest.raises(hm.InputError, match=r"trials\.arms\[0\]"):
        hm.load(path)


def test_a_file_of_version_2_gets_its_arms_from_its_table():
    opened = hm.load(TESTS / "released/77b492d/saved/sparse-counts.json")
    assert ndtr(-hm.analyze(opened.trials, margin=0.1, **USE).z[0]) == pytest.approx(
        ndtr(-1.5811388300841895)
    )
