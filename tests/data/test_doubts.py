"""Tables that rest on an assumption, their clean look-alikes, and how each doubt is settled."""

import json
import shlex
from dataclasses import replace

import pytest

import hmwidgets as hm
from hmwidgets.cli import main

from ..common import kinds_of, read, visible_text
from .test_files import Z

A, B = "0.74 (0.59-0.93)", "0.81 (0.67-0.98)"
COUNTS = "Trial,Events drug,N drug,Events placebo,N placebo\n"


def named(first, second, header="Trial"):
    return f"{header}\tHR (95% CI)\n{first}\t{A}\n{second}\t{B}"


def beside(header, first, second):
    return f"Trial\tHR (95% CI)\t{header}\nOak\t{A}\t{first}\nAsh\t{B}\t{second}"


DOUBTFUL = [
    ("independence", named("Oak 10 mg", "Oak 20 mg")),
    ("independence", named("OAK (ITT)", "OAK (per protocol)")),
    ("independence", named("OAK week 12", "OAK week 24")),
    ("independence", named("Age <65", "Age ≥65")),
    ("independence", named("Men", "Women")),
    ("independence", named("Prior stroke", "No prior stroke")),
    ("independence", named("Oak", "Oak extension")),
    ("independence", named("Europe", "Asia", "Subgroup")),
    ("independence", beside("Registration", "NCT09900021", "nct09900021")),
    ("independence", beside("Remark", "", "Substudy of Oak")),
    ("independence", named("Oak", "Ash") + "\n* Both were compared with a shared placebo group."),
    ("independence", COUNTS + "Oak,61,402,88,399\nAsh,57,396,88,399"),
    ("independence", "Trial,m1i,sd1i,n1i,m2i,sd2i,n2i\nOak,5,2,30,7,2.2,31\nAsh,4,2,33,7,2.2,31"),
    (
        "independence",
        "Study,Arm,Events,N\nOak,Zelorin low,61,402\nOak,Zelorin high,57,396\nOak,Placebo,88,399",
    ),
    ("arms", beside("Comparison", "Placebo vs zelorin", "Zelorin vs placebo")),
    ("arms", beside("Treatment", "Zelorin", "Placebo")),
    ("arms", "Hazard ratios are for placebo versus zelorin\n" + named("Oak", "Ash")),
    ("arms", "Study,T.1,R.1,N.1,T.2,R.2,N.2\nOak,Zelorin,18,240,Aspirin,35,238"),
    ("arms", COUNTS.strip() + ",OR (95% CI)\nOak,88,399,61,402,0.63 (0.44-0.91)"),
    ("outcome", beside("Stroke HR", "0.9 (0.7-1.16)", "1.0 (0.8-1.25)")),
    ("outcome", beside("Stroke", "0.9 (0.7-1.16)", "1.0 (0.8-1.25)")),
    ("outcome", beside("Comparison", "Zelorin vs placebo", "Aspirin vs placebo")),
    ("outcome", "Trial,Measure,Estimate,Lower,Upper\nOak,HR,0.74,0.59,0.93\nAsh,RR,0.81,0.67,0.98"),
    ("level", named("Oak", "Ash") + "\nNote: Oak reported a 90% confidence interval."),
    ("level", beside("Remark", "80% CI", "")),
    ("level", "Trial,HR,Lower,Upper,alpha\nOak,0.74,0.59,0.93,0.2"),
    ("level", "Trial,HR,a,b\nOak,0.74,0.59,0.93\nAsh,0.81,0.67,0.98"),
    ("level", beside("Two-sided p", "0.2", "0.03")),
    ("scale", "Trial,z,SE\nOak,0.34,0.12"),
    ("scale", "Trial,Treatment %,N treatment,Placebo %,N placebo\nOak,0.14,5000,0.22,5000"),
    ("scale", "Trial,Drug,Placebo\nOak,162/300,196/298\nValues are events per patient-years."),
    ("margin", beside("NI margin", "1.3", "1.3")),
    ("margin", beside("Design", "Non-inferiority", "Non-inferiority")),
    ("hidden", beside("Status", "ok", "Excluded")),
]
CLEAN = [
    named("OAK-1", "OAK-2"),
    named("Study 301", "Study 302"),
    named("Lee 2017a", "Lee 2017b"),
    named("Women's Health Study", "Physicians' Health Study"),
    named("Ni 2019", "Day 2020"),
    named("Oak 10 mg", "Ash 10 mg"),
    named("Oak*", "Ash") + "\n* Adjusted for age. CI: confidence interval; all are 95% CIs.",
    beside("Registration", "NCT09900021", "NCT09900022"),
    beside("Comparison", "Zelorin vs placebo", "Zelorin 5 mg vs placebo"),
    beside("Comparison", "Zelorin + usual care vs usual care", "Zelorin vs usual care"),
    beside("Comparator", "Placebo", "Usual care"),
    beside("Design", "Double-blind, placebo controlled", "Placebo-controlled / parallel"),
    beside("Subgroup", "Europe", "Asia"),
    beside("Median age (range)", "64 (40-88)", "61 (38-85)"),
    beside("Two-sided p", "0.01", "0.03"),
    beside("Include", "yes", "yes"),
    COUNTS + "Oak,1,20,2,20\nAsh,0,21,2,20",
    "Trial,One-sided p\nOak,0.01\nAsh,0.01",
    "author,tpos,tneg,cpos,cneg\nOak,4,119,11,128\nAsh,3,228,11,209",
]


@pytest.mark.parametrize(("kind", "table"), DOUBTFUL)
def test_a_doubt_is_raised_and_can_be_accepted(kind, table):
    trials = read(table, benefit="lower", accept=["columns"])
    assert set(kinds_of(trials)) == {kind}
    assert all(
        doubt.message in trials.notes and set(doubt.trials) <= set(trials.names) for doubt in trials.doubts
    )
    accepted = read(table, benefit="lower", accept=[kind, "columns"])
    assert (accepted.doubts, set(accepted.confirmed)) == ((), {*trials.doubts, *trials.confirmed})
    assert accepted.z.tolist() == trials.z.tolist()


@pytest.mark.parametrize("table", CLEAN)
def test_a_clean_look_alike_raises_none(table):
    assert read(table, benefit="lower").doubts == ()


@pytest.mark.parametrize(
    ("table", "in_doubt"),
    [
        (named("Oak", "Ash"), False),
        (named("Oak", "Ash").replace("HR", "OR"), True),
        (named("Oak", "Ash").replace("HR", "HR for recovery"), True),
        ("Trial,HR,SE\nOak,1.5,0.15\nAsh,1.4,0.16", True),
        ("Trial,HR,SE\nOak,1.5,0.15\nAsh,0.7,0.16", False),
        ("Trial,z\nOak,2", True),
        ("Trial,One-sided p\nOak,0.01", False),
        ("Trial,Two-sided p,Direction\nOak,0.01,benefit", False),
        ("Trial,Two-sided p,Direction\nOak,0.01,lower", True),
    ],
)
def test_a_defaulted_direction(table, in_doubt):
    assert kinds_of(read(table, accept=["columns"])) == ["benefit"] * in_doubt
    assert read(table, benefit="lower", accept=["columns"]).doubts == ()


def test_naming_the_control_turns_the_rows_that_put_it_first():
    table = beside("Comparison", "Placebo vs zelorin", "Zelorin vs placebo")
    trials = read(table, control="Placebo")
    assert (trials.z.tolist(), trials.doubts) == (pytest.approx([-Z[0], Z[1]]), ())
    with pytest.raises(ValueError, match="control is 'Sham', which is no arm"):
        read(table, control="Sham")


def test_every_column_is_accounted_for():
    table = "Trial,HR,Lower,Upper,Country,Colour,Events week 4\nOak,0.74,0.59,0.93,Chile,red,12"
    assert read(table).reading[-1] == "Columns not used: “Colour” and “Events week 4”."


@pytest.mark.slow
def test_no_surface_gives_a_plain_verdict_while_a_doubt_is_open(tmp_path):
    analysis = hm.analyze(read(named("Men", "Women")))
    analysis.save(tmp_path / "saved.json")
    analysis.save_figure(tmp_path / "figure.svg")
    analysis.save_tables(tmp_path / "tables.csv")
    lead = "Check first: that the trials are independent."
    assert analysis.success
    for result in (analysis, hm.load(tmp_path / "saved.json"), analysis.compare(), hm.sensitivity(analysis)):
        assert repr(result).startswith(lead)
        assert "✓ met" not in repr(result)
    assert 'class="hm-verdict hm-open"' in analysis.report()
    assert "✓ met" not in visible_text(analysis.report())
    assert lead in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert (tmp_path / "tables.csv").read_text(encoding="utf-8-sig").splitlines()[1] == lead


@pytest.mark.slow
def test_the_report_lists_what_was_confirmed():
    for analysis in (
        hm.analyze(read(named("Men", "Women"), accept=["independence"])),
        hm.analyze(read(named("Men", "Women")), accept=["independence"]),
    ):
        assert 'class="hm-verdict hm-met"' in analysis.report()
        assert [doubt.trials for doubt in analysis.confirmed] == [("Men", "Women")]
        assert analysis.confirmed[0].message in visible_text(analysis.report())
    with pytest.raises(ValueError, match="accept is 'independant'; choose one of"):
        read(named("Men", "Women"), accept=["independant"])


def test_the_command_is_strict_only_on_request(tmp_path, capsys):
    (path := tmp_path / "trials.tsv").write_text(named("Men", "Women"))
    assert main(["analyze", str(path)]) == 0
    assert "They share no patients: --accept independence" in capsys.readouterr().out
    assert main(["analyze", str(path), "--strict"]) == 3
    assert main(["analyze", str(path), "--strict", "--accept", "independence"]) == 0


@pytest.mark.parametrize(
    ("table", "z"),
    [
        ("study,ev.aspirin,n.aspirin,ev.heparin,n.heparin\nA,18,240,35,238", 2.4665482),
        ("Trial,Events,Total,Events,Total\nA,18,240,35,238", 2.4665482),
        ("Trial,Aspirin,Heparin\nA,18/240,35/238", 2.4665482),
        (f"Trial\tDeath or stroke (95% CI)\nA\t{A}", Z[0]),
        ("Trial,a,b,d\nA,0.74,0.59,0.93", Z[0]),
    ],
)
def test_a_suggested_reading_can_be_pasted(table, z, tmp_path, capsys):
    (path := tmp_path / "trials.csv").write_text(table)
    assert main(["analyze", str(path)]) == 2
    first_offer = capsys.readouterr().err.splitlines()[1]
    assert main(["analyze", str(path), "--json", *shlex.split(first_offer.rpartition(": ")[2])]) == 0
    assert json.loads(capsys.readouterr().out)["z"] == pytest.approx([z])


def test_keeping_one_arm_is_never_advised():
    with pytest.raises(ValueError, match="one row an arm") as caught:
        read("Study,Arm,Estimate,SE\nA,Zelorin,5,1\nA,Placebo,3,1\nB,Zelorin,6,1\nB,Placebo,3,1")
    assert "where" not in str(caught.value)


def test_doubts_are_equal_by_their_facts_and_not_by_their_words():
    doubt = hm.Doubt("scale", "One sentence.", ("Ash",), "lopsided", ("0.5",))
    assert {doubt} == {replace(doubt, message="Another.")}
    assert doubt != replace(doubt, facts=("0.6",))
    assert hm.Doubt("scale", "From an early file.") != hm.Doubt("scale", "Another from it.")
