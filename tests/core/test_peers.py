"""Against the R packages ReplicationSuccess, metafor and twotrials; the JSON file has versions and credit."""

import math

import pytest

import hmwidgets as hm

from ..common import PEERS

# The file states that the peers' numerical limits are good to about 1e-4.
ROOT_FINDING = 1e-4


def trials_of(case):
    benefit = "lower" if case["alternative"] == "less" else "higher"
    return hm.Trials.from_estimates(case["estimate"], case["se"], benefit)


@pytest.mark.parametrize("weights", ["equal", "precision"])
@pytest.mark.parametrize("name", PEERS)
def test_harmonic(name, weights):
    case, peer = PEERS[name], PEERS[name]["harmonic"][weights]
    z = [estimate / se for estimate, se in zip(case["estimate"], case["se"], strict=True)]
    w = None if weights == "equal" else [se**-2 for se in case["se"]]
    for key, alternative in [
        ("p_one_sided", case["alternative"]),
        ("p_two_sided", "two-sided"),
        ("p_direction_free", "none"),
    ]:
        expected = math.nan if peer[key] is None else peer[key]
        assert hm.harmonic_mean_test(z, w, alternative).pvalue == pytest.approx(
            expected, rel=1e-10, nan_ok=True
        )
    analysis = hm.analyze(trials_of(case), weights=weights)
    for key, level in [("ci_95", 0.95), ("ci_99.875", 0.99875)]:
        found = analysis.confidence_interval(level)
        if peer[key] is None:
            assert (found.low, found.high) == (min(case["estimate"]), max(case["estimate"]))
        else:
            assert [found.low, found.high] == pytest.approx(peer[key], abs=ROOT_FINDING)
    if peer["direction_free_set_95"]:
        limits = [limit for part in analysis.confidence_set() for limit in (part.low, part.high)]
        expected = [limit for part in peer["direction_free_set_95"] for limit in part]
        assert limits == pytest.approx(expected, abs=ROOT_FINDING)


@pytest.mark.parametrize("model", ["fixed", "dersimonian_laird", "reml"])
@pytest.mark.parametrize("name", [name for name, case in PEERS.items() if "meta_analysis" in case])
def test_meta_analysis(name, model):
    peer = PEERS[name]["meta_analysis"][model]
    result = hm.meta_analysis(trials_of(PEERS[name]), model=model.replace("_", "-"))
    # metafor stops its REML iteration once τ² moves by less than 1e-5.
    tolerance = {"abs": 1e-5, "rel": 1e-3} if model == "reml" else {"abs": 1e-12, "rel": 1e-10}
    found = [result.estimate, result.low, result.high, result.pvalue, result.tau2, result.q, result.i2]
    expected = [peer["estimate"], *peer["ci_95"], peer["p_two_sided"], peer["tau2"], peer["Q"], peer["I2"]]
    assert found == pytest.approx(expected, **tolerance)


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, method) for name, case in PEERS.items() for method in case.get("two_trial_methods", ())],
)
def test_rivals(name, method):
    peer = PEERS[name]["two_trial_methods"][method]
    settings = ("stouffer", "precision") if method == "weighted-stouffer" else (method,)
    analysis = hm.analyze(trials_of(PEERS[name]), *settings)
    found = analysis.confidence_interval()
    assert analysis.pvalue == pytest.approx(peer["p_one_sided"], rel=1e-10)
    expected = [peer["median_estimate"], *peer["ci_95"]]
    assert [found.estimate, found.low, found.high] == pytest.approx(expected, abs=ROOT_FINDING)


@pytest.mark.parametrize(
    ("name", "trials"),
    [
        ("carvedilol_wald", hm.datasets.carvedilol()),
        ("respire_14_day", hm.datasets.respire()),
        ("respire_28_day", hm.datasets.respire(days=28)),
        ("orbit_primary", hm.datasets.orbit()),
        ("orbit_secondary", hm.datasets.orbit(endpoint="secondary")),
    ],
)
def test_examples_hold_the_published_data(name, trials):
    assert trials.estimate == pytest.approx(PEERS[name]["estimate"], rel=1e-12)
    assert trials.se == pytest.approx(PEERS[name]["se"], rel=1e-12)
    assert (trials.benefit, trials.is_ratio, "(20" in trials.citation) == ("lower", True, True)
