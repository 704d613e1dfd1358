"""A slip in the call must not earn a success."""

import numpy as np
import pytest

import hmwidgets as hm

from ..common import counts, means, read, visible_text
from ..widgets.helpers import act, text_of


@pytest.mark.parametrize("measure", ["HR", "OR", "RR", "IRR", "ratio", "WR"])
def test_every_way_in_gives_a_ratio_the_same_direction(measure):
    ways = [
        hm.Trials.from_estimates(np.log([1.5]), [0.1], measure=measure),
        hm.Trials.from_ratios([1.5], [1.2], [1.875], measure=measure),
        read("Trial,Estimate,Lower,Upper\nA,1.5,1.2,1.875", measure=measure),
        read("Trial,Estimate,SE\nA,0.405,0.1", measure=measure, scale="log"),
    ]
    expected = ("higher", True) if measure == "WR" else ("lower", False)
    assert {(trials.benefit, trials.z[0] > 0) for trials in ways} == {expected}


def test_a_stated_direction_and_that_of_differences_stay():
    assert hm.Trials.from_estimates([0.4], [0.1], "higher", measure="HR").z.tolist() == [4]
    assert hm.Trials.from_ratios([1.5], [1.2], [1.875], "lower", measure="WR").z[0] < 0
    assert hm.Trials.from_ratios([1.5], [1.2], [1.875]).benefit == "lower"
    for measure in ("RD", "MD", "SMD", "difference"):
        assert hm.Trials.from_estimates([0.4], [0.1], measure=measure).z.tolist() == [4]


CURES = [(150, 250, 212, 250), (160, 260, 215, 255)]
TABLES = {
    "proportions": counts(CURES, benefit="higher", measure="RD"),
    "points": read("Trial,RD (%),SE\nA,-4.2,2.5\nB,-3.1,2.4", benefit="higher"),
    "rare points": read("Trial,RD (95% CI)\nA,0.1% (-0.3% to 0.5%)\nB,0.2% (-0.3% to 0.7%)", benefit="lower"),
    "efficacy": read("Trial,VE % (95% CI)\nA,20 (-10 to 42)\nB,15 (-15 to 37)", benefit="lower"),
    "hazards": hm.datasets.einstein(),
    "cures": counts(CURES, benefit="higher", measure="RR"),
    "litres": hm.Trials.from_estimates([-0.12, -0.09], [0.03, 0.04], measure="MD"),
    "millilitres": hm.datasets.inpulsis(),
    "scores": means([(50, 9, 200, 53, 10, 200), (40, 11, 150, 44, 10, 150)], measure="SMD"),
    "differences": hm.Trials.from_estimates([-0.2, -0.25], [0.04, 0.04]),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "slip", "meant", "words"),
    [
        ("proportions", -10, -0.1, "allows the chance on treatment to be up to 10 percentage points lower"),
        ("proportions", -0.5, -0.005, "up to 0.5 percentage points lower"),
        ("points", -0.1, -10, "up to 10 percentage points lower"),
        ("rare points", 0.01, 1, "up to 1 percentage point higher"),
        ("efficacy", 30, 0.7, "asks for an efficacy above 30%"),
        ("efficacy", 0.3, 0.7, "asks for an efficacy above 30%"),
        ("hazards", 25, 1.25, "the hazard on treatment to be up to 25% higher"),
        ("hazards", 0.2624, 1.3, "up to 30% higher"),
        ("cures", 0.1, 0.9, "the chance on treatment to be up to 10% lower"),
        ("differences", -10, -0.1, "up to 0.1 lower than on control, in the table's own unit"),
    ],
)
def test_a_margin_in_another_unit_is_doubted_and_one_click_mends_it(table, slip, meant, words):
    dashboard = hm.Dashboard(TABLES[table], margin=slip)
    assert [doubt.kind for doubt in dashboard.state.analysis.doubts] == ["margin"]
    assert "Keep this margin" in text_of(dashboard)
    act(
        dashboard,
        next(name for name in dashboard._parts[1]._panel.actions if name.endswith(f"use {meant:g}")),
    )
    mended = dashboard.state.analysis
    assert (mended.margin, mended.doubts) == (pytest.approx(meant), ())
    for text in (
        text_of(dashboard),
        str(mended),
        str(hm.plan_next_trial(mended)),
        visible_text(mended.report()),
    ):
        assert words in text


@pytest.mark.parametrize(
    ("table", "slip", "usual"), [("litres", -100, -0.1), ("millilitres", 0.05, 50), ("scores", -5, -0.5)]
)
def test_a_margin_far_from_the_scale_of_means_is_doubted(table, slip, usual):
    assert [doubt.kind for doubt in hm.analyze(TABLES[table], margin=slip).doubts] == ["margin"]
    assert hm.analyze(TABLES[table], margin=usual).doubts == ()
    assert hm.analyze(TABLES[table], margin=slip, accept=["margin"]).doubts == ()


def test_a_negative_ratio_is_refused_as_a_logarithm():
    with pytest.raises(hm.InputError, match=r"If it is a logarithm, give 0\.8\."):
        hm.analyze(TABLES["cures"], margin=np.log(0.8))


@pytest.mark.parametrize(
    ("table", "typed", "margin"),
    [
        ("efficacy", "70%", 0.3),
        ("points", "-10%", -10),
        ("proportions", "-10%", -0.1),
        ("litres", "0.4%", 0.4),
    ],
)
def test_a_per_cent_sign_means_what_it_does_in_the_table(table, typed, margin):
    dashboard = hm.Dashboard(TABLES[table])
    act(dashboard, "margin", typed)
    assert dashboard.state.margin == margin


def test_a_harmful_trial_has_all_of_the_costs():
    assert hm.sensitivity(hm.analyze(hm.Trials.from_estimates([3, 2.5, -5], [1, 1, 1]))).share.tolist() == [
        0,
        0,
        1,
    ]


def test_a_trial_has_one_cost_everywhere():
    analysis = hm.analyze(hm.datasets.carvedilol())
    share = f"{100 * hm.critical_value(5) / 25 / analysis.z[4] ** 2:.0f}%"
    assert f"The costliest is trial 239, at {share}" in text_of(hm.Dashboard(analysis))
    assert share in repr(hm.sensitivity(analysis)).splitlines()[-1].split()
