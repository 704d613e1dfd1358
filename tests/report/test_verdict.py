"""A verdict excuses nothing and hides nothing."""

import io
import json
import re

import numpy as np
import pytest
from scipy.stats import norm

import hmwidgets as hm
from hmwidgets.cli import main
from hmwidgets.report.words import paper
from hmwidgets.report.words.verdict import verdict

from ..common import TESTS, counts, from_z, kinds_of, read, visible_text
from ..widgets.helpers import act, link_to, text_of, upload

TABLES = TESTS / "data/verdicts"
HEADER = "Trial,HR,Lower 95% CI,Upper 95% CI\n"
THREE = HEADER + "Ash,0.5,0.4,0.625\nBay,0.6,0.45,0.8\nCove,1.1,0.7,1.73"
KINDNESS = {"harmful": 0, "unmet": 1, "met": 2}


def analysis_of(name, **options):
    return hm.analyze(hm.read_trials(TABLES / f"{name}.csv", benefit="lower", **options))


@pytest.mark.parametrize(
    ("name", "look", "significant", "says"),
    [
        ("all-harmful", "harmful", 0, "Real harm is shown in each of these 3 trials. They do not meet"),
        ("four-of-five-against", "unmet", 1, "Beech, Cedar, Elm and Fir do not"),
        ("largest-trial-harms", "unmet", 4, "Ash alone shows harm: hazard ratio 1.22 (1.04 to 1.43)"),
        ("none-against", "unmet", 3, "The weakest is Bute"),
        (
            "one-of-three-significant",
            "met",
            1,
            "Only 1 of the 3 is significant alone; the usual rule asks for two",
        ),
        ("two-trials-carry-six", "unmet", 2, "they leave open whether there is an effect"),
    ],
)
def test_tables_whose_verdict_could_mislead(name, look, significant, says):
    analysis = analysis_of(name)
    assert (verdict(analysis).look, analysis.significant_alone) == (look, significant)
    assert analysis.significant_alone == (analysis.trials.pvalues <= 0.025).sum()
    assert says in str(analysis)
    assert not re.search(
        "no evidence against|to be expected|no answer|harm is shown in none.*Ash alone", str(analysis)
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_worse_trial_or_admitted_selection_never_gives_a_kinder_verdict(seed):
    rng, seen = np.random.default_rng(seed), set()
    for _ in range(60):
        n = rng.integers(1, 14)
        se, z = rng.uniform(0.2, 1, n), rng.normal(rng.uniform(-1, 2.5), 1.2, n)
        settings = {"margin": rng.choice([None, -0.2]), "weights": rng.choice(["equal", "precision"])}
        reported = rng.random() < 0.3

        def analysed(scores, se=se, settings=settings, reported=reported, **more):
            pvalues = norm.sf(scores * 0.8) if reported else None
            return hm.analyze(hm.Trials.from_estimates(scores * se, se, pvalues=pvalues), **settings, **more)

        before, one = analysed(z), np.arange(n) == rng.integers(n)
        for after in (
            analysed(z - one * rng.exponential(1.5)),
            analysed(z, best_of=1 + one * rng.integers(1, 9)),
        ):
            assert KINDNESS[verdict(after).look] <= KINDNESS[verdict(before).look]
            assert after.suitability.suits or before.success or not before.suitability.suits
        seen.add((verdict(before).look, before.suitability.suits))
    assert len(seen) == 4


def test_one_strong_trial_beside_null_ones_is_rarely_given_the_pooled_result():
    draws = np.random.default_rng(0).standard_normal((200, 10)) + np.eye(10)[0] * 8
    assert np.mean([not hm.analyze(from_z(z)).suitability.suits for z in draws]) < 0.05


def test_with_a_margin_harm_is_measured_from_the_margin():
    within = hm.analyze(hm.Trials.from_ratios([1.15] * 7, [1.0] * 7, [1.3225] * 7, measure="HR"), margin=1.3)
    assert verdict(within).stressed == verdict(within).lines[0]
    short = hm.analyze(from_z([3, 3]), margin=8)
    assert verdict(short).look == "harmful"
    assert str(short).startswith("An effect worse than the margin is shown in each of these 2 trials.")


@pytest.mark.parametrize(
    ("settings", "standard"),
    [
        ({}, "the two-trials standard."),
        ({"alpha": "one-trial"}, "the one-trial standard."),
        ({"alpha": "5 sigma"}, "the 5-sigma standard."),
        ({"alpha": 0.001}, "the standard of one-sided α = 0.001."),
        ({"method": "liberal"}, "the liberal version of the two-trials standard."),
    ],
)
def test_the_headline_names_the_standard(settings, standard):
    assert verdict(hm.analyze(from_z([5, 5]), **settings)).headline == f"These 2 trials meet {standard}"


@pytest.mark.parametrize(
    ("p", "says"),
    [
        (0.0006, "It also meets"),
        (0.025, "It meets"),
        (0.026, "It also does not meet"),
        (0.7, "It also does not meet"),
    ],
)
def test_a_single_trial_is_shown_against_both_levels(p, says):
    assert f"{says} the one-trial standard, 0.025." in str(hm.analyze(hm.Trials.from_pvalues([p])))
    assert "one-trial" not in str(hm.analyze(hm.Trials.from_pvalues([p, p])))


@pytest.mark.parametrize("options", [{"exclude": ["Cove"]}, {"rows": [2, 3]}])
def test_a_trial_left_out_is_named_with_the_verdict_on_all(options):
    analysis = hm.analyze(read(THREE + "\nOverall,0.58,0.49,0.68", **options))
    assert [(trial.name, trial.reason) for trial in analysis.left_out] == [("Cove", "by choice")]
    assert "2 of the table's 3 trials. Left out: Cove (by choice)." in str(analysis)


@pytest.mark.slow
def test_every_output_says_what_was_left_out(tmp_path, capsys):
    (table := tmp_path / "table.csv").write_text(THREE)
    main(["analyze", str(table), "--exclude", "Cove", "--json", "--save", str(tmp_path / "saved.json")])
    printed, analysis = json.loads(capsys.readouterr().out), hm.load(tmp_path / "saved.json")
    assert (printed["significant_alone"], printed["left_out"]) == (
        2,
        [{"name": "Cove", "reason": "by choice"}],
    )
    analysis.save_tables(tmp_path / "tables.csv")
    analysis.save_figure(tmp_path / "forest.svg", figure="forest")
    report, dashboard = visible_text(analysis.report()), hm.Dashboard(analysis)
    methods, results = paper.methods_paragraph(analysis), paper.results_paragraph(analysis)
    first_page, found_methods, rest = report.partition(methods)
    assert found_methods
    assert results in rest
    files = (
        visible_text((tmp_path / name).read_text(encoding="utf-8")) for name in ("tables.csv", "forest.svg")
    )
    for text in (printed["verdict"], first_page, methods, results, text_of(dashboard), *files):
        assert "Left out: Cove (by choice). With all 3, the standard is not met." in text
    assert "2 of 3 trials" in dashboard._ticker()


def test_a_link_says_how_many_were_left_out_but_not_which():
    opened = hm.EvidenceBudget()
    act(
        opened,
        "link",
        link_to(hm.EvidenceBudget(read(THREE, exclude=["Cove"])), True)[0].partition(".ipynb")[2],
    )
    assert "Left out: 1 trial (by choice)." in opened.sentence


def test_each_reason_for_leaving_a_trial_out():
    trials = counts(
        [(5, 50, 15, 50), (0, 40, 0, 41), ("", "", "", ""), (6, 60, 18, 61), (9, 70, 8, 70)],
        exclude=["Trial 5"],
    )
    assert {trial.name: trial.reason for trial in hm.analyze(trials).left_out} == {
        "Trial 2": "no events",
        "Trial 3": "no result",
        "Trial 5": "by choice",
    }


def test_a_trial_without_a_row_for_an_outcome_is_missing_there():
    table = "Trial,Outcome,HR,Lower,Upper\nNorth,Stroke,0.7,0.56,0.88\nSouth,Stroke,0.74,0.6,0.91\n"
    table += "North,Death,0.6,0.45,0.8"
    outcomes = hm.analyze_outcomes(io.StringIO(table), rule="holm")
    for death in (outcomes["Death"], hm.analyze(read(table, where={"Outcome": "Death"}))):
        assert [(trial.name, trial.reason) for trial in death.left_out] == [
            ("South", "no row for this outcome")
        ]
        assert kinds_of(death) == ["missing"]
    assert outcomes["Stroke"].left_out == ()


def test_files_of_version_3_learn_what_they_left_out():
    folder = TESTS / "released/ee26826"
    assert "Left out: Cove (by choice). With all 3," in str(hm.load(folder / "saved/unticked-trials.json"))
    assert [trial.name for trial in hm.load(folder / "outcomes/sequence.json")["Bleeding"].left_out] == [
        "South"
    ]


def test_a_chosen_dose_is_named_beside_the_others():
    chosen = hm.read_trials(TABLES / "two-doses.csv", benefit="higher", where={"Dose": "200 mg"})
    assert hm.analyze(chosen).left_out == ()
    assert "Only the rows with Dose = 200 mg are analysed. With Dose = 100 mg, the standard is met" in str(
        hm.analyze(chosen)
    )


def test_separate_trials_that_a_choice_drops_are_tested_with_the_rest():
    trials = read(
        HEADER.strip() + ",Region\n" + THREE[len(HEADER) :].replace("\n", ",EU\n") + ",US",
        where={"Region": "EU"},
        accept=["columns"],
    )
    assert "Region = EU are analysed. With all 3 trials, the standard is not met." in str(hm.analyze(trials))


ARM_ROWS = (
    "Trial,Arm,Events,N\nA,Placebo,82,520\nA,100 mg,140,500\nA,200 mg,165,515\n"
    "B,Placebo,116,540\nB,100 mg,166,530\nB,200 mg,204,525"
)


@pytest.mark.parametrize(
    "table", [(TABLES / "two-doses.csv").read_text(), ARM_ROWS], ids=["by column", "by arm"]
)
def test_doses_against_one_control_can_all_be_tested_under_holm(table):
    dashboard = hm.Dashboard()
    upload(dashboard, table)
    if table is ARM_ROWS:
        act(dashboard, "answer/benefit/More events on treatment")
    act(dashboard, "answer/doses")
    if table is not ARM_ROWS:
        act(dashboard, "answer/higher")
        act(dashboard, "answer/show")
    for outcomes in (
        dashboard.state.outcomes,
        hm.analyze_outcomes(io.StringIO(table), rule="holm", benefit="higher"),
    ):
        assert (outcomes.rule, outcomes.established) == ("holm", ("100 mg", "200 mg"))
        assert outcomes["100 mg"].trials.estimate[0] == pytest.approx(np.log(140 / 360 / (82 / 438)))


@pytest.mark.slow
def test_a_report_says_whether_the_analysis_was_planned():
    dashboard = hm.Dashboard()
    assert "was not planned before" in dashboard.state.analysis.report()
    act(dashboard, "planned")
    assert "was planned before" in dashboard.state.analysis.report()
    upload(dashboard, THREE)
    assert not dashboard.state.planned
