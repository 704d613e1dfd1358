"""Trials from the arms' data, and some trials of many."""

import math

import pytest

import hmwidgets as hm

COUNTS = [12, 30], [100, 210], [24, 41], [98, 200]


@pytest.mark.parametrize(
    ("measure", "estimate", "variance"),
    [
        ("OR", math.log(12 / 88 / (24 / 74)), 1 / 12 + 1 / 88 + 1 / 24 + 1 / 74),
        ("RR", math.log(0.12 / (24 / 98)), 1 / 12 - 1 / 100 + 1 / 24 - 1 / 98),
        ("RD", 0.12 - 24 / 98, 0.12 * 0.88 / 100 + 24 * 74 / 98**3),
    ],
)
def test_counts_give_the_textbook_estimates(measure, estimate, variance):
    trials = hm.Trials.from_counts(*COUNTS, measure=measure, benefit="lower", names=["Total", "Fisher"])
    assert (trials.names, trials.measure) == (("Total", "Fisher"), measure)
    assert (trials.estimate[0], trials.se[0] ** 2) == pytest.approx((estimate, variance))
    assert trials.z[0] > 0


def test_means_give_the_difference_and_its_standard_error():
    trials = hm.Trials.from_means([5.5], [2], [50], [4], [3], [60], benefit="higher")
    assert (trials.estimate[0], trials.se[0] ** 2) == pytest.approx((1.5, 4 / 50 + 9 / 60))
    assert not trials.doubts


def test_the_direction_is_a_doubt_until_it_is_given():
    assert [doubt.kind for doubt in hm.Trials.from_counts(*COUNTS).doubts] == ["benefit"]


@pytest.mark.parametrize(
    ("arms", "named"), [(([12], [100, 90], [3], [50]), "total_treatment"), (([120], [100], [3], [50]), "120")]
)
def test_bad_counts_are_named(arms, named):
    with pytest.raises(hm.InputError, match=named):
        hm.Trials.from_counts(*arms, benefit="lower")


@pytest.mark.parametrize("which", [slice(2), [0, 1], ["220", "240"]])
def test_the_trials_that_are_not_chosen_are_named_as_left_out(which):
    trials = hm.datasets.carvedilol()
    analysis = hm.analyze(trials[which])
    assert analysis.trials.z.tolist() == trials.z[:2].tolist()
    assert [one.name for one in analysis.left_out] == list(trials.names[2:])


@pytest.mark.parametrize("which", [slice(0), [0, 0], ["none"]])
def test_a_choice_of_nothing_or_of_one_trial_twice_is_refused(which):
    with pytest.raises(hm.InputError):
        hm.datasets.carvedilol()[which]
