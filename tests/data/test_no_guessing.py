"""What the reader must ask, refuse or remark on."""

import random

import pytest

import hmwidgets as hm

from ..common import causes_of, notes_naming, read
from .test_layouts import REVMAN_5, REVMAN_WEB

RATIOS = "Trial,HR,Lower,Upper\n"
COUNTS = "Trial,ai,n1i,ci,n2i\n"


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("Trial,p\nA,0.01", {}, "one-sided or two-sided"),
        ("Trial,p\nA,0.01", {"sided": "two"}, "direction"),
        ("Trial,Two-sided p,Direction\nA,0.01,positive", {"benefit": "lower"}, "A, column 'Direction'"),
        ("Trial,Effect,Two-sided p\nA,0.8,0.01", {}, "ratios or differences"),
        ("Trial,Effect,Lower,Upper\nA,0.95,0.90,1.00", {}, "ratios .* or differences"),
        ("Trial,estimate,se,p.value\nA,0.8,0.1,0.026", {}, "ratios .* or differences"),
        ("Trial,Effect,SE\nA,0.5,0.1", {"measure": "OR"}, "or its logarithm"),
        ("Trial,HR,Adjusted HR,SE\nA,0.5,0.6,0.1", {}, "'HR' and 'Adjusted HR' could each be"),
        ("Trial,Events,Total,Events,Total\nA,1,10,2,10", {}, "No results were recognised"),
        ("Trial,statistic\nA,4", {}, "a z-score"),
        ("Trial,Endpoint,z\nA,Death,2\nA,Stroke,2", {}, "'Death' and 'Stroke'"),
        ("Trial,Dose,z\nA,low,2\nA,high,2", {}, "'Dose' shows several"),
        (
            "Trial,Endpoint,z\nA,Death,2",
            {"where": {"Endpoint": "Deth"}},
            "No row has Endpoint = Deth.*'Death'",
        ),
        ("Trial,z\nA,2", {"where": {"Arm": "x"}}, "names the column 'Arm'"),
        ("Trial,z\nA,2", {"columns": {"zed": "z"}}, "'zed'; choose one of"),
        ("Trial,z\nA,2", {"benefit": "less"}, "benefit is 'less'"),
        ("term,estimate,std.error\n(Intercept),2,1\ndrug,1,1", {}, "one model's terms"),
        ("Trial,Estimate,Measure,SE\nA,0.5,HR,0.1\nB,2,MD,1", {}, "mix the measures HR and MD"),
        (RATIOS + "A,0.7,0.5,0.98", {"measure": "RD"}, "reports hazard ratios"),
        ("Values are HR with 90% CI\n" + RATIOS + "A,0.7,0.5,0.98", {}, "other than 95%"),
        ("Trial,HR,Lower 90% CI,Upper 95% CI\nA,0.7,0.5,0.98", {}, "different confidence levels"),
        (RATIOS + "A,0,7,0,5,0,98", {}, "A, column 'Extra cell'"),
        (RATIOS + "A,0.7,0.5,0.98\nB,,0.5,0.9", {}, "B, column 'HR': the value is missing"),
        (RATIOS + "A,0.7,0.5,0.98\nB,not given in the report.,,", {}, "B, column 'HR'"),
        (RATIOS + "A,-0.3,-0.5,-0.1", {}, "A, column 'HR'.*is it a logarithm"),
        (RATIOS + "A,0.7,0.98,0.5", {}, "A, column 'Lower'.*the lower must be smaller"),
        (RATIOS + "A,0.7,,0.98", {}, "A, column 'Lower': the value is missing"),
        ("Trial,MD,SE\nA,1,\nB,2,", {}, "(?s)A, column.*B, column"),
        ("Trial,One-sided p\nA,0.000", {}, "A, column 'One-sided p'.*exactly 0"),
        ("Trial,One-sided p\nA,>0.05", {}, "does not say how large"),
        ("Trial,HR,SE,One-sided p\nA,0.5,0.2,0.001\nB,2,0.2,0.001", {}, "opposite directions for B"),
        (COUNTS + "A,12,10,1,10", {}, "A, column 'ai'.*impossible among 10"),
        (COUNTS + "A,1.5,10,1,10", {}, "not a whole number"),
        (COUNTS + "A,0,10,0,10", {}, "No trial is left.*A"),
        ("Trial,m1i,sd1i,n1i,m2i,sd2i,n2i\nA,1,0,9,2,1,9", {}, "A, column 'sd1i'"),
    ],
)
def test_questions_and_errors(table, options, message):
    with pytest.raises(ValueError, match=message):
        read(table, **options)


def test_all_bad_rows_are_reported_at_once():
    with pytest.raises(ValueError, match="3 rows") as caught:
        read(RATIOS + "A,0.7,0.8,0.9\nFine,0.7,0.5,0.98\nB,x,0.5,0.9\nC,0.7,0.5,")
    assert [line.partition(":")[0] for line in str(caught.value).splitlines()[1:4]] == [
        "A, column 'HR'",
        "B, column 'HR'",
        "C, column 'Upper'",
    ]


NOTED = {
    RATIOS + "A,0.7,0.5,0.98\nOverall,0.7,0.5,0.98": "Overall",
    RATIOS + "A,0.7,0.5,0.98\nCI: confidence interval": "'CI: confidence interval'",
    "My trials\n" + RATIOS + "A,0.7,0.5,0.98": "'My trials'",
    "Trial,MD,SE,Two-sided p\nAsh,1,1,NS\nB,2,1,0.046": "Ash",
    COUNTS + "Ash,0,10,0,10\nB,1,10,2,10": "Ash",
}
DOUBTED = {
    RATIOS + "A,0.7,0.5,0.98\nA,0.7,0.5,0.98": "same-results",
    RATIOS + "A,0.55,0.5,0.98": "lopsided",
    "Trial,MD,SE,Lower,Upper\nA,2.0,3,1.0,3.0": "se-and-limits",
    "Trial,HR,Lower,Upper,p\nA,0.71,0.62,0.81,0.71": "pvalue-and-limits",
}


@pytest.mark.parametrize(("table", "passed_over"), NOTED.items())
def test_a_note_names_what_was_passed_over(table, passed_over):
    assert notes_naming(read(table), passed_over)


@pytest.mark.parametrize(("table", "cause"), DOUBTED.items())
def test_numbers_that_do_not_fit_together_are_doubted(table, cause):
    assert "A" in causes_of(read(table))[cause]


def test_a_clean_table_has_no_warning():
    trials = read("Trial,HR,Lower,Upper,Two-sided p\nA,0.74,0.59,0.93,0.01\nB,0.5,0.4,0.62,<0.001")
    assert not trials.doubts
    (only_note,) = trials.notes
    assert "B (<0.001)" in only_note


def test_a_trial_without_events_stays_in_a_risk_difference():
    assert read(COUNTS + "A,0,10,0,10\nB,1,10,2,10", measure="RD").names == ("A", "B")


def test_names_that_only_resemble_pooled_rows_stay():
    assert len(read("Trial,z\nCOMBINE-AF,1\nTotal Knee Study,1\nOverall Health 2,1")) == 3


def test_the_reading_is_stated():
    assert read("Study,OR,SE,Country\nA,0.5,0.2,CH").reading == (
        "Columns: “Study” as trial name; “OR” as estimate; “SE” as standard error.",
        "The estimates are odds ratios (no effect is 1).",
        "The standard errors are taken to be those of the ratios' logarithms.",
        "Benefit means lower values (the default; it is never taken from the data).",
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_damaged_tables_give_trials_or_a_clear_error(seed):
    rng = random.Random(seed)
    tables = [
        (REVMAN_5, {"where": {"Outcome Number": 1}}),
        (REVMAN_WEB, {"where": {"Analysis number": 2}}),
        ("Trial,HR (95% CI),Two-sided p\nA,0.74 (0.59-0.93),0.01\nB,0.81 (0.67-0.98),<0.05", {}),
        ("Trial,estimate,se,conf.low,conf.high,p,z\nA,0.5,0.25,0.31,0.82,0.006,2.8", {}),
        (COUNTS + "A,18,240,35,238\nB,0,61,5,60", {"measure": "RR"}),
    ]
    pieces = [*',;\t\n"()-./%<0 e', "", "1e999", "1e-300", "NA", "9" * 30, "−", "\x00", "0,0"]
    outcomes = set()
    for _ in range(400):
        text, options = rng.choice(tables)
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice(pieces) + text[place + rng.randint(0, 4) :]
        try:
            assert "nan" not in str(hm.analyze(read(text, **options)))
            outcomes.add("read")
        except hm.InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
