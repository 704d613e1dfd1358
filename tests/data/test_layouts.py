"""Kinds of data and programs' layouts. The tables are made up; effect sizes are metafor's."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import hmwidgets as hm

from ..common import TESTS, notes_naming, read

METAFOR = json.loads((TESTS / "reference/metafor_escalc.json").read_text(encoding="utf-8"))
Z95 = 1.959963984540054


def assert_metafor(trials, measure, rows=slice(None), tolerance=1e-12):
    assert trials.estimate == pytest.approx(METAFOR[measure]["yi"][rows], rel=tolerance)
    assert trials.se**2 == pytest.approx(METAFOR[measure]["vi"][rows], rel=tolerance)


@pytest.mark.parametrize("measure", ["OR", "RR", "RD", "MD", "SMD"])
def test_effect_sizes_agree_with_metafor(measure):
    trials = hm.read_trials(pd.DataFrame(METAFOR["means" if "MD" in measure else "counts"]), measure=measure)
    assert_metafor(trials, measure)
    assert trials.benefit == ("lower" if measure in ("OR", "RR") else "higher")
    if "MD" not in measure:
        assert notes_naming(trials, "0.5", "Trial 2, Trial 4 and Trial 5")


@pytest.mark.parametrize(
    "table",
    [
        "study,event.e,n.e,event.c,n.c\nA,18,240,35,238",
        "study,Ee,Ne,Ec,Nc\nA,18,240,35,238",
        "author,tpos,tneg,cpos,cneg\nA,18,222,35,203",
        "study ci di ai bi\nA 35 203 18 222",
        "trial,n1,N1,n0,N0\nA,18,240,35,238",
        "Trial,Placebo deaths,Placebo N,Aspirin deaths,Aspirin N\nA,35,238,18,240",
        "Trial,Treatment n/N,Control n/N\nA,18/240 (7.5%),35 / 238",
        "Trial,Placebo,Aspirin\nA,35/238,18/240",
        "Trial,Events (drug),Non-events (drug),Events (control),No events (control)\nA,18,222,35,203",
        "Trial,events1,total1,events2,total2\nA,18,240,35,238",
        "Trial,eventsTreatment,nTreatment,eventsControl,nControl\nA,18,240,35,238",
        ",Experimental,,Control,\nStudy or Subgroup,Events,Total,Events,Total\nA,18,240,35,238",
        "Study name,exp_events,exp_total,control_events,control_total,exp_biomarker,control_rate\n"
        "A,18,240,35,238,7,8",
    ],
)
def test_count_headers(table):
    trials = read(table)
    assert_metafor(trials, "OR", slice(1))
    assert trials.names == ("A",)


@pytest.mark.parametrize("counts", ["45;1,500;61;1,480", "45;1.500;61;1.480", "45;1 500;61;1'480"])
def test_thousands_in_counts(counts):
    assert_metafor(read(f"ai;n1i;ci;n2i\n{counts}"), "OR", slice(2, 3))


@pytest.mark.parametrize(
    "table",
    [
        "author,Ne,Me,Se,Nc,Mc,Sc\nA,40,12.1,4.2,38,14.9,5.1",
        "studlab,n.e,mean.e,sd.e,n.c,mean.c,sd.c\nA,40,12.1,4.2,38,14.9,5.1",
        "Trial,N active,Active mean (SD),N placebo,Placebo mean (SD)\nA,40,12.1 (4.2),38,14.9 ± 5.1",
    ],
)
def test_mean_headers(table):
    assert_metafor(read(table), "MD", slice(1))
    assert_metafor(read(table, measure="SMD"), "SMD", slice(1))


LOG, SE = math.log(0.5), 0.25
LOW, HIGH = LOG - Z95 * SE, LOG + Z95 * SE
LIMITS = f"{math.exp(LOW):.6f},{math.exp(HIGH):.6f}"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (f"study,lnHR,selnHR\nA,{LOG},{SE}", {}),
        (f"STUDY,LOG[HAZARD RATIO],STD. ERROR\nA,{LOG},{SE}", {}),
        (f"study,logOR,var\nA,{LOG},{SE**2}", {}),
        (f"study,HR,lowHR,uppHR\nA,0.5,{LIMITS}", {}),
        (f"study,Adjusted odds ratio for death,ci.lb,ci.ub\nA,0.5,{LIMITS}", {}),
        (f"study,RR,2.5 %,97.5 %\nA,0.5,{LIMITS}", {}),
        (f"study,Haz. ratio,Std. err.,LCL,UCL\nA,0.5,{0.5 * SE},{LIMITS}", {}),
        (f'study,HR,95% CI\nA,0.5,"{LIMITS}"', {}),
        (
            "study,HR,Lower,Upper,CI level\n"
            f"A,0.5,{math.exp(LOG - 2.575829 * SE)},{math.exp(LOG + 2.575829 * SE)},99",
            {},
        ),
        (
            f"study,HR,Lower,Upper\nA,0.5,{math.exp(LOG - 1.644854 * SE)},{math.exp(LOG + 1.644854 * SE)}",
            {"ci_level": 0.9},
        ),
        (f"studlab,TE,seTE,lower,upper,pval\nA,{LOG},{SE},{LOW},{HIGH},0.0056", {"measure": "HR"}),
        (f"study,yi,sei\nA,{LOG},{SE}", {"measure": "RR"}),
        (f"term,estimate,std.error,conf.low,conf.high\nA,0.500,{SE},{LIMITS}", {}),
        (f"term,estimate,std.error,statistic\nA,0.5,{SE},{LOG / SE}", {}),
        (f"study,Effect,Lower,Upper\nA,0.500,{LIMITS}", {}),
        (f"study,Effect,Measure,SE\nA,0.5,Hazard ratio,{SE}", {"scale": "natural"}),
        (
            f"study,a,b\nA,0.5,{SE}",
            {"columns": {"estimate": "a", "se": "b"}, "measure": "OR", "scale": "natural"},
        ),
    ],
)
def test_ratio_headers(table, options):
    trials = read(table, **options)
    assert (trials.is_ratio, trials.benefit) == (True, "lower")
    assert (trials.estimate[0], trials.se[0]) == pytest.approx((LOG, SE), rel=1e-5)


@pytest.mark.parametrize(
    "table",
    [
        "study,estimate,se\nA,3,0.5",
        "study,Difference (SE)\nA,3 (0.5)",
        "term,estimate,std.error,statistic,p.value,conf.low,conf.high\nA,3.00,0.5,6,2e-9,2.02,3.98",
        "study,Effect size,95% CI lower,95% CI upper\nA,3.00,2.020018,3.979982",
    ],
)
def test_difference_headers(table):
    trials = read(table)
    assert (trials.is_ratio, trials.z[0]) == (False, pytest.approx(6, rel=1e-5))


def test_z_scores_and_directions():
    assert read("Trial,z\nA,2\nB,-1").z.tolist() == [2, -1]
    assert read("Trial,z value\nA,2\nB,-1", benefit="lower").z.tolist() == [-2, 1]
    table = "Trial,p (2-tailed),Direction\nA,0.05,favours treatment\nB,0.05,higher\nC,1,harm"
    assert read(table, benefit="lower").z == pytest.approx([Z95, -Z95, 0])


def test_a_reported_estimate_wins_unless_another_measure_is_asked_for():
    table = "study,ai,n1i,ci,n2i,OR,SE\nA,18,240,35,238,0.6,0.3"
    assert read(table).estimate == read(table, measure="OR").estimate == pytest.approx([math.log(0.6)])
    assert_metafor(read(table, measure="RR"), "RR", slice(1))


def test_counts_show_what_an_unnamed_estimate_is():
    frame = pd.DataFrame(
        METAFOR["counts"] | {"ES": np.round(METAFOR["RR"]["yi"], 4), "SE": np.sqrt(METAFOR["RR"]["vi"])}
    )
    trials = hm.read_trials(frame)
    assert (trials.measure, trials.benefit, trials.estimate.tolist()) == ("RR", "lower", frame.ES.tolist())
    assert_metafor(hm.read_trials(frame, measure="OR"), "OR")


REVMAN_5 = """\
Comparison Number,Outcome Number,Subgroup Number,Name,Data Type,Effect Measure,\
Events 1,Mean 1,SD 1,Total 1,Events 2,Mean 2,SD 2,Total 2,Effect Estimate,SE,CI Start,CI End,Z,P(Z)
1,0,0,Drug against placebo,,,,,,,,,,,,,,,,
1,1,0,Deaths,DIC,RR,63,,,1790,96,,,1768,0.65,,0.47,0.88,2.7,0.006
1,1,1,Adults,,,18,,,290,35,,,288,0.51,,0.3,0.87,2.4,0.01
1,1,1,Alder,,,18,0,0,240,35,0,0,238,0.51,0.27524287,0.29736,0.87470,,
1,1,1,Birch,,,0,0,0,50,0,0,0,50,0,0,0,0,,
1,1,2,Children,,,45,,,1500,61,,,1480,0.73,,0.5,1.06,1.6,0.1
1,1,2,Cedar,,,45,0,0,1500,61,0,0,1480,0.72786885,0.19306300,0.49856,1.06264,,
1,2,0,Pain,CON,MD,0,,,40,0,,,38,-2.8,,-4.88,-0.72,2.6,0.008
1,2,0,Alder,,,0,12.1,4.2,40,0,14.9,5.1,38,-2.8,1.06088345,-4.87929,-0.72071,,
"""
REVMAN_WEB = """\
Analysis group,Analysis number,Analysis name,Subgroup,Study,GIV Mean,GIV SE,Experimental mean,\
Experimental SD,Experimental cases,Experimental N,Control mean,\
Control SD,Control cases,Control N,O-E,Variance,Mean,CI start,CI end
1,1,Deaths,,Alder,0.0,0.0,0.0,0.0,18,240,0.0,0.0,35,238,0.0,0.0,0.51,0.297360,0.874700
1,1,Deaths,,Cedar,0.0,0.0,0.0,0.0,45,1500,0.0,0.0,61,1480,0.0,0.0,0.727869,0.498560,1.062640
1,2,Pain,,Alder,0.0,0.0,12.1,4.2,0,40,14.9,5.1,0,38,0.0,0.0,0,0,0
1,3,Relapse,,Alder,-0.693147,0.25,0.0,0.0,0,0,0.0,0.0,0,0,0.0,0.0,0.5,0.306316,0.816151
"""


@pytest.mark.parametrize("table", [REVMAN_5, REVMAN_WEB], ids=["5", "web"])
def test_revman(table):
    with pytest.raises(ValueError, match=r"'1.1 Deaths'.*'1.2 Pain'.*not independent"):
        read(table)
    deaths = read(table, where={"Analysis": "1.1 Deaths"})
    assert (deaths.names, deaths.measure) == (("Alder", "Cedar"), "RR")
    assert_metafor(deaths, "RR", slice(0, 3, 2), 1e-4)
    assert_metafor(read(table, where={"Analysis": "1.1 Deaths"}, measure="OR"), "OR", slice(0, 3, 2))
    assert_metafor(read(table, where={"Analysis": "1.2 Pain"}), "MD", slice(1), 1e-7)


def test_revman_says_what_it_left_out():
    trials = read(REVMAN_5, where={"Outcome Number": 1})
    assert notes_naming(trials, "Deaths, Adults and Children")
    assert notes_naming(trials, "Birch")


def test_revman_generic_estimates_and_pooled_files():
    trials = read(REVMAN_WEB, where={"Analysis number": 3})
    assert (trials.is_ratio, trials.z[0]) == (True, pytest.approx(-LOG / SE))
    with pytest.raises(ValueError, match="only pooled results"):
        read("Analysis group,Analysis number,Analysis name,Mean,CI start,CI end\n1,1,Deaths,0.7,0.5,0.9")
