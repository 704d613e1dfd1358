"""Lines from abstracts, as a clinician pastes them."""

import math

import pytest

from ..common import read
from .test_files import Z95

RESULTS = [
    ("West", 0.96, 0.78, 1.18, "0.70"),
    ("North", 0.74, 0.59, 0.93, "0.009"),
    ("South", 0.81, 0.66, 0.99, "0.04"),
]
Z = [-math.log(hr) * 2 * Z95 / math.log(high / low) for _, hr, low, high, _ in RESULTS]
LINES = [
    "{0}: hazard ratio, {1}; 95% CI, {2} to {3}; P={4}",
    "{0}: HR {1} (95% CI {2}-{3})",
    "{0} HR {1} (95% CI {2}–{3}; p={4})",
    "{0}, HR {1}, 95% CI {2} to {3}",
    "{0} (HR {1}; 95% CI, {2}-{3}; P = {4}).",
    "- {0}: hazard ratio {1}, 95% confidence interval [CI] {2} to {3}, p={4}",
    '{0},"hazard ratio, {1}; 95% CI, {2} to {3}; P={4}"',
    "{0}\thazard ratio, {1}; 95% CI, {2} to {3}; P={4}",
]
WITHOUT_HEADER = [
    "{0}\tHR {1}\t95% CI {2}-{3}\tp={4}",
    "| {0} | HR {1} ({2}-{3}) |",
    "{0}; HR={1} [{2}, {3}]",
]


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize(
    ("header", "line"),
    [
        *(("", line) for line in LINES + WITHOUT_HEADER),
        *(("Trial\tResult\n" if "\t" in line else "Trial, Result\n", line) for line in LINES),
    ],
)
def test_every_line_is_a_trial(header, line, count):
    trials = read(header + "\n".join(line.format(*result) for result in RESULTS[:count]), benefit="lower")
    assert (trials.names, trials.measure) == (("West", "North", "South")[:count], "HR")
    assert trials.z == pytest.approx(Z[:count])


def test_bare_numbers_need_only_their_measure():
    text = "\n".join(f"{name} {hr} ({low}-{high})" for name, hr, low, high, _ in RESULTS)
    assert read(text, measure="HR").z == pytest.approx(Z)


def test_one_sided_is_never_the_only_answer_on_offer():
    with pytest.raises(ValueError, match=r"(?s)They are one-sided.*They are two-sided"):
        read("Trial,P\nWest,0.70\nNorth,0.009")


@pytest.mark.parametrize(("separator", "mark"), [("#", "#"), ("tab", "\t"), ("semicolon", ";")])
def test_the_separator_can_be_given(separator, mark):
    text = "Trial#z\nWest, phase 2#1.5\nNorth, phase 3#2.5".replace("#", mark)
    trials = read(text, separator=separator)
    assert (trials.names, trials.z.tolist()) == (("West, phase 2", "North, phase 3"), [1.5, 2.5])


def test_a_letter_is_no_separator():
    with pytest.raises(ValueError, match="separator is 'x'"):
        read("Trial,z\nWest,2", separator="x")
