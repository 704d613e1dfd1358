"""Further kinds of data, shapes of table and languages. Made-up tables; metafor's effect sizes."""

import math

import numpy as np
import pandas as pd
import pytest

import hmwidgets as hm

from ..common import kinds_of, notes_naming, read
from .test_files import Z
from .test_layouts import METAFOR, Z95, assert_metafor


def is_unsure(table):
    """Its header has a drug's or an outcome's name, a short form, or arms as numbers."""
    marks = "xt, rT, stroke_ zelo Zelorin tdeath npost vaccinated amlo score_t IG; et_exp os_hr ci_lo".split()
    return any(mark in table.partition("\n")[0] for mark in marks)


def test_rate_ratios_agree_with_metafor():
    trials = hm.read_trials(pd.DataFrame(METAFOR["rates"]))
    assert_metafor(trials, "IRR")
    assert notes_naming(trials, "0.5", "Trial 2")


@pytest.mark.parametrize(
    "table",
    [
        "Trial,Events drug,Patient-years drug,Events placebo,Patient-years placebo\nA,41,1210.5,68,1188",
        "Trial,Zelorin (events/person-years),Placebo (events/person-years)\nA,41/1210.5,68/1188",
        "study,event.e,time.e,event.c,time.c\nA,41,1.2105E+03,68,1.188E+03",
        "study,events_t,py_t,events_c,py_c\nA,41,1210.5,68,1188",
        "study,arm,events,patient-years\nA,placebo,68,1188\nA,zelorin,41,1210.5",
    ],
)
def test_person_time(table):
    assert_metafor(read(table), "IRR", slice(1))


def test_observed_minus_expected_agrees_with_metafors_peto():
    rows = []
    for a, n1, c, n2 in [(18, 240, 35, 238), (45, 1500, 61, 1480)]:
        n, events = n1 + n2, a + c
        rows.append(f"{n},{a - events * n1 / n},{events * (n - events) * n1 * n2 / n**2 / (n - 1)}")
    for header in ("Trial,O-E,V", "Study,Logrank O − E,Variance of O − E"):
        assert_metafor(read("\n".join([header, *rows]), measure="OR"), "PETO")


@pytest.mark.parametrize(("header", "unit"), [("VE % (95% CI)", 100), ("Vaccine efficacy (1 − RR)", 1)])
@pytest.mark.parametrize("benefit", [None, "lower", "higher"])
def test_vaccine_efficacy_is_one_minus_metafors_risk_ratio(header, unit, benefit):
    y, se = METAFOR["RR"]["yi"][0], math.sqrt(METAFOR["RR"]["vi"][0])
    cell = "{} ({} to {})".format(*unit * (1 - np.exp([y, y + Z95 * se, y - Z95 * se])))
    trials = read(f"Trial\t{header}\nA\t{cell}", benefit=benefit)
    assert_metafor(trials, "RR", slice(1), 1e-9)
    assert (trials.z[0] > 0, trials.doubts) == (True, ())


def test_a_higher_win_ratio_is_benefit():
    trials = read("Trial,Win ratio,Lower,Upper\nA,0.74,0.59,0.93")
    assert (trials.measure, trials.z[0], trials.doubts) == ("WR", pytest.approx(-Z[0]), ())


@pytest.mark.parametrize(
    "table",
    [
        "study,xt,nt,xc,nc\nA,18,240,35,238",
        "study,rT,nT,rC,nC\nA,18,240,35,238",
        "study,stroke_drug,n_drug,stroke_ctrl,n_ctrl\nA,18,240,35,238",
        "study,event.zelo,n.zelo,event.plac,n.plac\nA,18,240,35,238",
        "id,tdeath,tnodeath,cdeath,cnodeath\nA,18,222,35,203",
        "study,npost,nnegt,nposc,nnegc\nA,18,222,35,203",
        "Trial,Treatment n (%),N treatment,Placebo n (%),N placebo\nA,18 (7.5),240,35 (14.7),238",
        "Trial,Events treatment,N treatment,Events placebo,N placebo\nA,7.5% (18),240,14.7% (35),238",
        "Trial,Treatment %,N treatment,Placebo %,N placebo\nA,7.5,240,14.7,238",
        "Trial,Event rate drug (%),N drug,Event rate control (%),N control\nA,7.5,240,14.7,238",
        "Trial,Treatment,N treatment,Placebo,N placebo\nA,7.5%,240,14.7%,238",
        "Trial,Zelorin,Placebo\nA,7.5% (18/240),14.7% (35/238)",
        "Estudio;Eventos tratamiento;Total tratamiento;Eventos control;Total control\nA;18;240;35;238",
        "Étude;Décès traitement;Effectif traitement;Décès témoin;Effectif témoin\nA;18;240;35;238",
        "Studie;Ereignisse Verum;Patienten Verum;Ereignisse Kontrolle;Patienten Kontrolle\nA;18;240;35;238",
        "Study,Arm,Events,Total\nA,Placebo,35,238\nA,Zelorin,18,240",
        "Study,Group,n/N\nA,Zelorin,18/240\n,Usual care,35/238",
        "study,vaccinated,population,cases\nA,0,238,35\nA,1,240,18",
        ",A\nEvents treatment,18\nN treatment,240\nEvents control,35\nN control,238",
        ",A,\nDrug n/N,18/240,\nControl n/N,35/238,",
        "Trial Treatment n/N Control n/N\nA 18/240 35/238",
    ],
)
def test_counts(table):
    trials = read(table, benefit="lower")
    assert_metafor(trials, "OR", slice(1))
    assert (trials.names, kinds_of(trials)) == (("A",), ["columns"] * is_unsure(table))


SE1, SE2 = 4.2 / math.sqrt(40), 5.1 / math.sqrt(38)


@pytest.mark.parametrize(
    "table",
    [
        f"Trial,Mean drug,SE drug,Mean placebo,SE placebo\nA,12.1,{SE1},14.9,{SE2}",
        f"Trial,Zelorin LS mean (SE),Placebo LS mean (SE)\nA,12.1 ({SE1}),14.9 ({SE2})",
        f"study,n.amlo,mean.amlo,var.amlo,n.plac,mean.plac,var.plac\nA,40,12.1,{4.2**2},38,14.9,{5.1**2}",
        f"Trial,Least-squares mean difference vs placebo (SE)\nA,-2.8 ({math.hypot(SE1, SE2)})",
        f"Trial,Difference in change from baseline (SE)\nA,-2.8 ({math.hypot(SE1, SE2)})",
        "study,n_t,score_t,sd_t,n_c,score_c,sd_c\nA,40,12.1,4.2,38,14.9,5.1",
        "Studie;N IG;Mittelwert IG;SD IG;N KG;Mittelwert KG;SD KG\nA;40;12,1;4,2;38;14,9;5,1",
        "étude;n_exp;moyenne_exp;et_exp;n_témoin;moyenne_témoin;et_témoin\nA;40;12,1;4,2;38;14,9;5,1",
        "Study,Treatment,Mean,SD,N\nA,Placebo,14.9,5.1,38\nA,Zelorin,12.1,4.2,40",
        "study,arm,n,mean,se\n" + f"A,control,38,14.9,{SE2}\nA,active,40,12.1,{SE1}",
    ],
)
def test_means(table):
    trials = read(table, benefit="lower")
    assert_metafor(trials, "MD", slice(1))
    assert kinds_of(trials) == ["columns"] * is_unsure(table)


@pytest.mark.parametrize(
    "table",
    [
        "Ensayo;Hazard ratio;IC 95% inferior;IC 95% superior\nA;0,74;0,59;0,93\nB;0,81;0,67;0,98",
        "Essai;Risque relatif;Intervalle de confiance à 95 %\nA;0,74;0,59 à 0,93\nB;0,81;0,67 à 0,98",
        "Studie;Relatives Risiko;Untere Grenze;Obere Grenze\nA;0,74;0,59;0,93\nB;0,81;0,67;0,98",
        "trial,os_hr,os_hr_lci,os_hr_uci\nA,0.74,0.59,0.93\nB,0.81,0.67,0.98",
        "trial,HazardRatio,HRLowerCL,HRUpperCL\nA,0.74,0.59,0.93\nB,0.81,0.67,0.98",
        "trial,measure,value,ci_lo,ci_up\nA,HR,0.74,0.59,0.93\nB,HR,0.81,0.67,0.98",
        "Table 2\nResult\tA\tB\nPatients\t400\t500\nHR (95% CI)\t0.74 (0.59-0.93)\t0.81 (0.67-0.98)",
        "Study N HR 95% CI\nA 400 0.74 0.59–0.93\nB 500 0.81 0.67 to 0.98",
        "Deaths\nTrial Hazard ratio (95% CI) P value\nA 0.74 (0.59, 0.93) 0.01\nB 0.81 (0.67, 0.98) 0.03",
        "| **Trial** | HR (95% CI) |\n|-|-|\n| *A* | **0.74** (0.59-0.93) |\n| B | `0.81 (0.67-0.98)` |",
    ],
)
def test_reported_ratios(table):
    trials = read(table, benefit="lower")
    assert (trials.names, trials.z.tolist()) == (("A", "B"), pytest.approx(Z))
    assert kinds_of(trials) == ["columns"] * is_unsure(table)


def test_a_year_in_a_pasted_name_is_no_result():
    trials = read("Trial Hazard ratio (95% CI)\nOAK 2019 0.74 (0.59–0.93)\nASH 2021 0.81 (0.67–0.98)")
    assert (trials.names, trials.z.tolist()) == (("OAK 2019", "ASH 2021"), pytest.approx(Z))


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("trial,pfs_hr,pfs_lci,pfs_uci,os_hr,os_lci,os_uci", "os_hr"),
        ("trial,HR (PFS),Lower (PFS),Upper (PFS),HR (OS),Lower (OS),Upper (OS)", "HR (OS)"),
        ("trial,HR PFS,Lower,Upper,HR OS,Lower,Upper", "HR OS"),
        ("trial,OR,ORlci,ORuci,RR,RRlci,RRuci", "RR"),
    ],
)
def test_limits_follow_the_chosen_estimate(header, chosen):
    assert read(f"{header}\nA,0.7,0.3,1.63,0.74,0.59,0.93", columns={"estimate": chosen}).z == pytest.approx(
        Z[:1]
    )


def test_a_coefficient_beside_its_exponential():
    trials = read("Study,Estimate,SE,Exponentiated\nA,0.350,0.140,1.419\nB,0.2,0.1,1.221")
    assert (trials.is_ratio, trials.z.tolist()) == (True, pytest.approx([-2.5, -2]))


def test_a_z_with_a_standard_error_is_an_estimate():
    assert read("Study,z,SE(z)\nA,0.34,0.12").z == pytest.approx([0.34 / 0.12])


def test_rows_of_mixed_kinds():
    table = "Trial,ai,n1i,ci,n2i,RR,Lower,Upper,One-sided p\nA,18,240,35,238,,,,\nB,,,,,0.74,0.59,0.93,"
    counted = -METAFOR["RR"]["yi"][0] / math.sqrt(METAFOR["RR"]["vi"][0])
    assert read(table).z == pytest.approx([counted, Z[0]])
    trials = read(table + "\nC,,,,,,,,0.025")
    assert (trials.z.tolist(), trials.estimate) == (pytest.approx([counted, Z[0], Z95]), None)


def test_an_arm_without_its_control_is_named():
    table = "Study,Arm,Events,Total\nA,Placebo,3,20\nA,X,1,20\nB,Placebo,4,20\nB,X,2,20\nC,X,2,30"
    trials = read(table, benefit="lower")
    assert (trials.names, [(d.kind, d.trials) for d in trials.doubts]) == (("A", "B"), [("missing", ("C",))])
