"""The sceptical p-value against ReplicationSuccess, mpmath, the harmonic mean test and simulation."""

import math

import mpmath
import numpy as np
import pytest
from scipy.stats import binom, norm

import hmwidgets as hm
from hmwidgets.core import sceptical
from hmwidgets.report.pictures.replication import argument_axis, argument_scene

from ..common import from_z, peer_cases
from ..widgets.helpers import act, text_of

ROUGH = 3e-4  # the accuracy of the R package's controlled values


def pair(original, replication, c):
    return hm.Trials.from_estimates([original, replication / math.sqrt(c)], [1, 1 / math.sqrt(c)])


@pytest.mark.parametrize(("given", "found"), peer_cases("sceptical", "p"))
def test_pvalues(given, found):
    result = hm.sceptical_test(pair(given["zo"], given["zr"], given["c"]), kind=given["type"])
    assert result.statistic == pytest.approx(found["z_sceptical"], rel=1e-9)
    if given["zr"] > 0:
        assert result.pvalue == pytest.approx(found["p_one_sided_by_spec"], rel=1e-9)
    else:
        assert (math.isnan(result.pvalue), result.lower_bound, result.success) == (True, 0.5, False)


@pytest.mark.parametrize(("given", "found"), peer_cases("sceptical", "level"))
def test_thresholds_and_real_levels(given, found):
    result = hm.sceptical_test(pair(2, 2, given["c"]), kind=given["type"], alpha=given["level"])
    assert norm.sf(result.threshold) == pytest.approx(found["threshold_by_spec"], rel=1e-9)
    if given["type"] == "controlled":
        assert result.type_one_error == pytest.approx(0.025**2, rel=1e-12)
    else:
        assert result.type_one_error == pytest.approx(found["type_one_error"], rel=ROUGH)


def plan(given, **options):
    return hm.plan_replication(
        norm.sf(given["zo"]), kind=given["type"], predictive=given["designPrior"] == "predictive", **options
    )


@pytest.mark.parametrize(("given", "found"), peer_cases("sceptical", "power"))
def test_power(given, found):
    chance = plan(given, relative_size=given["c"], shrinkage=given["shrinkage"]).chance
    assert chance == pytest.approx(found["power"], abs=ROUGH if given["type"] == "controlled" else 1e-10)


@pytest.mark.parametrize(("given", "found"), peer_cases("sceptical", "size"))
def test_sizes(given, found):
    result = plan(given, power=given["power"])
    assert result.size == pytest.approx(found["c"] or math.inf, rel=ROUGH)
    if found["c"]:
        assert plan(given, relative_size=result.size).chance == pytest.approx(given["power"], abs=1e-7)
    else:
        assert result.ceiling < given["power"]


@pytest.mark.parametrize(("given", "found"), peer_cases("sceptical", "compatibility"))
def test_compatibility(given, found):
    result = hm.sceptical_test(
        hm.Trials.from_estimates([given["thetao"], given["thetar"]], [given["seo"], given["ser"]])
    )
    assert [result.compatibility_pvalue, *result.prediction] == pytest.approx(
        [found[key] for key in ("p_Q", "lower", "upper")], rel=1e-10
    )
    assert result.compatible == (found["lower"] < given["thetar"] < found["upper"])


def test_at_equal_size_its_square_is_the_harmonic_pvalue():
    for z in 10 ** np.random.default_rng(0).uniform(-1.5, 1.3, (200, 2)):
        assert hm.sceptical_test(from_z(z)).pvalue ** 2 == pytest.approx(
            hm.analyze(from_z(z)).pvalue, rel=1e-12, abs=0
        )


@pytest.mark.slow
@pytest.mark.parametrize("c", [1e-4, 0.1, 30, 1e5])
@pytest.mark.parametrize("z", [0.05, 1.5, 6])
def test_the_integral_against_mpmath(c, z):
    def integrand(u):
        return mpmath.exp(
            -(z**2) * ((1 + mpmath.sqrt(1 + (c - 1) * mpmath.sin(u) ** 2)) / mpmath.sin(u) ** 2 - 1 - c**0.5)
        )

    exact = mpmath.log(
        mpmath.quad(integrand, mpmath.linspace(0, mpmath.pi / 2, 41)) / (2 * mpmath.pi)
    ) - z**2 * (1 + c**0.5)
    assert sceptical.log_error_rate(z, c) == pytest.approx(float(exact), rel=1e-8)


@pytest.mark.parametrize("kind", sceptical.KINDS)
@pytest.mark.parametrize("c", [0.25, 4])
def test_each_level_by_simulation(kind, c):
    draws, result = 1_000_000, hm.sceptical_test(pair(2, 2, c), kind=kind, alpha=0.1)
    original, replication = np.random.default_rng(7).standard_normal((2, draws))
    wins = (replication >= sceptical.needed_z(original, c, result.threshold)).sum()
    assert (
        binom.ppf(1e-4, draws, result.type_one_error) < wins < binom.isf(1e-4, draws, result.type_one_error)
    )


def test_two_harmful_studies_do_not_replicate():
    assert not hm.sceptical_test(from_z([-4, -4])).success


def test_the_original_is_the_one_that_is_named():
    trials = hm.Trials.from_estimates([0.5, 3], [0.25, 1], names=["Later", "First"])
    result = hm.sceptical_test(trials, original="First")
    assert (result.z, result.relative_size) == ((3, 2), 16)
    with pytest.raises(hm.InputError, match="not 5"):
        hm.sceptical_test(hm.datasets.carvedilol())


@pytest.mark.parametrize("kind", sceptical.KINDS)
def test_the_picture_shows_success_just_when_the_replication_lies_beyond_the_prediction(kind):
    for z_o, z_r, c in np.random.default_rng(1).uniform([2.1, 0.5, 0.2], [4, 4, 6], (40, 3)):
        result = hm.sceptical_test(pair(z_o, z_r, c), kind=kind)
        scene = argument_scene(result, argument_axis(result))
        assert (scene.handles[1][0] > np.nanmax(scene.strokes["plausible"][0])) == result.success


def test_the_dashboard_asks_which_is_the_original():
    assert "Did it replicate?" not in text_of(hm.Dashboard())
    dashboard = hm.Dashboard(hm.datasets.respire())
    act(dashboard, "question/replication")
    assert "Say which of the two studies is the original" in text_of(dashboard)
    assert "sceptic is" not in dashboard.explorer("replication").sentence
    act(dashboard, "original", "0")
    act(dashboard, "relative_size", "4")
    assert "(a what-if: really 1.11)" in text_of(dashboard)
    act(dashboard, "original", "1")
    assert dashboard.explorer("replication").relative_size == pytest.approx((0.17388992 / 0.18336287) ** 2)


def test_a_plan_says_what_its_original_study_rests_on():
    study = hm.Trials.from_ratios([0.8], [0.6], [1.067], measure="HR")
    assert "What-if" in str(hm.plan_replication(study.with_pvalue(0, 0.001)))
    assert "What-if" not in str(hm.plan_replication(study))
    assert "Check first" in str(hm.plan_replication(hm.Trials.from_estimates([3], [1], pvalues=[0.999])))
