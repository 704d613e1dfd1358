"""The three rules for several outcomes: by hand, and by simulation with correlated outcomes."""

import numpy as np
import pytest
from scipy.stats import binom

import hmwidgets as hm

from ..common import from_z


def with_pvalues(**pvalues):
    """One trial an outcome, so that its p-value is the combined one."""
    return {name: hm.Trials.from_pvalues([p]) for name, p in pvalues.items()}


@pytest.mark.parametrize(
    ("rule", "pvalues", "established"),
    [
        ("sequence", (0.02, 0.03, 0.001), "a"),
        ("sequence", (0.03, 0.001, 0.001), ""),
        ("sequence", (0.02, 0.024, 0.02), "abc"),
        ("all", (0.02, 0.024, 0.02), "abc"),
        ("all", (0.001, 0.03, 0.001), ""),
        ("holm", (0.024, 0.008, 0.012), "abc"),  # 0.025/3, 0.025/2 and 0.025
        ("holm", (0.024, 0.008, 0.013), "b"),
        ("holm", (0.009, 0.009, 0.009), ""),
        (None, (0.001, 0.001, 0.001), ""),
    ],
)
def test_by_hand(rule, pvalues, established):
    trials = with_pvalues(**dict(zip("abc", pvalues, strict=True)))
    assert hm.analyze_outcomes(trials, order=list("abc"), rule=rule, alpha=0.025).established == tuple(
        established
    )


def test_an_inequality_counts_as_one():
    """With twelve trials its bound, 1/4096, lies below the level."""
    outcomes = hm.analyze_outcomes({"a": from_z([3] * 11 + [-1]), "b": from_z([4, 4])}, rule="holm")
    assert outcomes["a"].lower_bound < outcomes.alpha / 2
    assert outcomes.established == ("b",)


def test_the_order_is_never_taken_from_the_results_or_the_table():
    trials = with_pvalues(a=0.2, b=1e-6)
    with pytest.raises(hm.InputError, match="order that was planned"):
        hm.analyze_outcomes(trials, rule="sequence")
    assert hm.analyze_outcomes(trials, order=["b", "a"], rule="sequence").established == ("b",)
    assert hm.analyze_outcomes(trials, order=["a", "b"], rule="sequence").established == ()
    assert "Not analysed: “a”" in str(hm.analyze_outcomes(trials, order=["b"], rule="holm"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rule": "best"}, "rule is 'best'"),
        ({"order": ["a", "A"]}, "twice"),
        ({"order": ["c"]}, "'c' is none of the outcomes"),
        ({"order": {"a", "b"}}, "give a list"),
        ({"margin": {"c": 1}}, "In margin"),
        ({"levle": 0.9}, "levle"),
    ],
)
def test_bad_plans(options, words):
    with pytest.raises(hm.InputError, match=words):
        hm.analyze_outcomes(with_pvalues(a=0.1, b=0.1), **options)


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [-0.4, 0.7])
@pytest.mark.parametrize("real", [0, 1, 2])
def test_each_rule_holds_the_level_with_correlated_outcomes(correlation, real):
    """The first ``real`` outcomes have a large effect. A claim on any other is false."""
    alpha, draws, names = 0.05, 1200, list("abc")
    spread = np.full((3, 3), correlation) + (1 - correlation) * np.eye(3)
    scores = np.random.default_rng(real).multivariate_normal(
        [6] * real + [0] * (3 - real), spread, (draws, 2)
    )
    false = dict.fromkeys(["sequence", "all", "holm", "best alone"], 0)
    for pair in scores:
        alone = {name: hm.analyze(from_z(z), alpha=alpha) for name, z in zip(names, pair.T, strict=True)}
        false["best alone"] += any(alone[name].success for name in names[real:])
        for rule in ("sequence", "all", "holm"):
            false[rule] += bool(
                set(hm.Outcomes(alone, alpha, rule, tuple(names)).established) - set(names[:real])
            )
    fewest, most = binom.ppf([0.001, 0.999], draws, alpha)
    assert max(false["sequence"], false["all"], false["holm"]) <= most
    assert false["sequence"] >= fewest  # it spends all of the level
    assert real or false["best alone"] > most  # the simulation can see a broken level


def test_a_tied_trial_gives_no_pvalue_that_could_block_another_outcome():
    tied = hm.Trials.from_estimates([0] + [0.1] * 15, [1] * 16)
    outcomes = hm.analyze_outcomes({"A": tied, "B": hm.Trials.from_pvalues([0.01, 0.012])}, rule="holm")
    assert outcomes.established == ("B",)
    assert not outcomes["A"].pvalue <= outcomes.alpha
    assert not hm.sensitivity(outcomes["A"]).log_pvalue_without[1] < 0
